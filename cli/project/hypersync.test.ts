import { load, onChain } from "./project.fixture.js";

const token = "a-token";
const hosted = "https://1.hypersync.xyz";
const read = (keys: string, env: Record<string, string> = { ENVIO_API_TOKEN: token }) => {
  const { project, warnings } = load(onChain(keys), env);
  return { ...project.chains[0]!.source, warnings };
};

test.each([
  ["", hosted],
  ["rpc: https://node.test", hosted],
  ["rpc: { url: 'https://node.test', for: fallback }", hosted],
  ["rpc: { url: 'https://node.test', for: sync }", undefined],
  ["rpc_config: { url: 'https://node.test' }", undefined],
  ["rpc: http://localhost:8545", undefined],
  ["hypersync_config: { url: 'https://own.test' }", "https://own.test"],
  ["hypersync_config: { endpoint_url: 'http://127.0.0.1:1' }", "http://127.0.0.1:1"],
])("with a token and %j, HyperSync is %s", (keys, url) => {
  expect(read(keys).hypersync).toEqual(url && { url, token });
});

test("ENVIO_RPC_URL_<id> makes RPC the source, and so does a plain URL with no token", () => {
  expect(read("", { ENVIO_API_TOKEN: token, ENVIO_RPC_URL_1: "https://node.test" }).hypersync).toBeUndefined();
  expect(read("rpc: https://node.test", {}).hypersync).toBeUndefined();
  expect(read("", {}).hypersync).toEqual({ url: hosted });
});

test("the token is not sent in the clear", () => {
  const { hypersync, warnings } = read("hypersync_config: { url: 'http://own.test' }");
  expect(hypersync).toEqual({ url: "http://own.test" });
  expect(warnings).toEqual([expect.stringContaining("ENVIO_API_TOKEN is not sent")]);
});

test("a URL whose variable is unset is not replaced by Envio's server", () => {
  const { hypersync, missingVariables } = read("hypersync_config: { url: '${OWN}' }");
  expect([hypersync, missingVariables]).toEqual([undefined, ["OWN"]]);
});

test("a bad URL or token is a mistake", () => {
  expect(() => read("hypersync_config: { url: own.test }")).toThrow("A HyperSync URL must start with");
  expect(() => read("", { ENVIO_API_TOKEN: "two words" })).toThrow("ENVIO_API_TOKEN has a space");
});
