import { removeFolders } from "../../scenarios/support/folders.js";
import { parseEnvFile } from "./env-file.js";
import { ADDRESS, CONFIG, edit, load, mistakes, onChain } from "./project.fixture.js";

afterAll(removeFolders);

const source = (keys, env = {}) => load(onChain(keys), env).project.chains[0].source;

test.each([
  ["${A}-$A", { A: "x" }, "x-$A"],
  ["${A:-d}", {}, "d"],
  ["${A:-d}", { A: "" }, "d"],
  ["n${A-d}", {}, "nd"],
  ["n${A-d}", { A: "" }, "n"],
  ["${A:-${B:-c}}", { B: "b" }, "b"],
  ["${A:-${B}}", { A: "a" }, "a"],
  ['${A:-"quoted"}', {}, "quoted"],
  ["${A}", { A: "a: b #c\n${B}" }, "a: b #c\n${B}"],
  ["${constructor:-d} # ${UNSET}", {}, "d"],
])("%s with %j", (written, env, name) => {
  expect(load(edit("tokens", written), env).project.name).toBe(name);
});

test("a variable can hold a number or a list", () => {
  const other = `0x${"1".repeat(40)}`;
  const addresses = (written, value) =>
    load(edit(`"${ADDRESS}"`, written), { A: value }).project.chains[0].contracts[0].addresses;
  expect(addresses("${A}", `[${ADDRESS}, "${other}"]`)).toEqual([ADDRESS.toLowerCase(), other]);
  expect(addresses("[${A}]", `${ADDRESS}, ${other}`)).toEqual([ADDRESS.toLowerCase(), other]);
  expect(load(edit("1000000", "${A}"), { A: "1_000" }).project.chains[0].startBlock).toBe(1000);
  expect(load(edit(`"${ADDRESS}"`, "${A}"), { A: "" }).warnings).toEqual([expect.stringContaining("A is empty")]);
});

test("each unset variable is named once, where it is used", () => {
  expect(mistakes({ "config.yaml": CONFIG.replace("1000000", "${START}").replace("tokens", "${A}${B}") })).toEqual([
    expect.stringContaining("config.yaml:1: The variables A, B are not set."),
    expect.stringContaining("config.yaml:4: The variable START is not set."),
  ]);
});

test("an endpoint whose variable is unset or empty is left out, and the variable is noted", () => {
  const rpc = `rpc:
  - https://a/\${A}
  - url: \${B}
  - { url: "https://c", ws: "\${C}", headers: { Authorization: "Bearer \${D}" } }
  - url: \${OPTIONAL:-}
  - https://e`;
  expect(source(rpc, { B: "" })).toMatchObject({
    endpoints: [{ url: "https://e" }],
    missingVariables: ["A", "B", "C", "D"],
  });
});

test("no message shows a variable's value, wherever it is used", () => {
  const config = onChain("end_block: 2000000\nrpc:\n  url: http://a\n  for: sync\n  ws: ws://a")["config.yaml"];
  const values = [...`schema: schema.graphql\n${config}`.matchAll(/: (.+)/g)];
  let refused = 0;
  for (const { index, input, 0: whole } of values) {
    for (const SECRET of ["s3cret !", "S3cret(s3cret s3cret)", "{ s3cret: s3cret }", "[s3cret]"]) {
      const text = `${input.slice(0, index)}: \${SECRET}${input.slice(index + whole.length)}`;
      const found = mistakes({ "config.yaml": text }, { SECRET });
      expect(found.join()).not.toMatch(/s3cret/i);
      refused += Number(found.length > 0);
    }
  }
  expect(refused).toBeGreaterThan(40);
});

test("an endpoint's keys reach the model", () => {
  const rpc = `rpc:
  url: https://a
  for: live
  ws: wss://a
  headers: { X-Key: 12 }
  from_block: 1
  to_block: 2
  max_logs_per_response: 3
  initial_block_interval: 4
  interval_ceiling: 5
  backoff_millis: 6
  query_timeout_millis: 7
  fallback_stall_timeout: 8
  polling_interval: 9
rpc_config:
  url: [https://b, https://c]
  unstable__sync_config: { interval_ceiling: 10 }`;
  expect(source(rpc).endpoints).toEqual([
    { url: "https://b", role: "sync", maxSpanBlocks: 10 },
    { url: "https://c", role: "fallback", maxSpanBlocks: 10 },
    {
      url: "https://a",
      role: "realtime",
      ws: "wss://a",
      headers: { "X-Key": "12" },
      fromBlock: 1,
      toBlock: 2,
      maxLogsPerResponse: 3,
      initialSpanBlocks: 4,
      maxSpanBlocks: 5,
      backoffMs: 6,
      timeoutMs: 7,
      stallTimeoutMs: 8,
      pollingIntervalMs: 9,
    },
  ]);
});

test("ENVIO_RPC_URL_<id> replaces the endpoints, their headers too", () => {
  const env = { ENVIO_RPC_URL_1: "http://a/?x=1,2,http://b, https://c", ENVIO_RPC_INTERVAL_CEILING: "50" };
  const { endpoints, missingVariables } = source("rpc: { url: '${URL}', headers: { a: b } }", env);
  expect(endpoints).toEqual(
    ["http://a/?x=1,2", "http://b", "https://c"].map((url) => ({ url, role: "sync", maxSpanBlocks: 50 })),
  );
  expect(missingVariables).toEqual([]);
});

test("variables beat the config, and the process beats .env", () => {
  const { project, env } = load(
    {
      "config.yaml": `full_batch_size: 1\nunordered_multichain_mode: false\n${CONFIG}`,
      ".env": "MAX_BATCH_SIZE=2\nENVIO_INDEXING_BLOCK_LAG=4\nUNSTABLE__TEMP_UNORDERED_HEAD_MODE=true",
    },
    { MAX_BATCH_SIZE: "3", ENVIO_INDEXING_BLOCK_LAG: undefined },
  );
  expect(project).toMatchObject({ batchSize: 3, ordering: "unordered", chains: [{ blockLag: 4 }] });
  expect(env).toMatchObject({ MAX_BATCH_SIZE: "3", ENVIO_INDEXING_BLOCK_LAG: "4" });
});

test("wrong variables are reported together", () => {
  expect(mistakes({}, { MAX_BATCH_SIZE: "0", ENVIO_RPC_URL_1: "node.example/s3cret" })).toEqual([
    'MAX_BATCH_SIZE must be a whole number of at least 1, not "0".',
    "ENVIO_RPC_URL_1 must be an http:// or https:// URL, or several with commas between them.",
  ]);
});

test(".env syntax", () => {
  const text = `# comment\nexport A = a b # note\nB="two\nlines\\n"\nstray line\nC='#c' # note\nD=p#ss=\nE=\nF="open\nG=g`;
  expect(parseEnvFile(text)).toEqual({
    variables: { A: "a b", B: "two\nlines\n", C: "#c", D: "p#ss=", E: "", F: '"open', G: "g" },
    skippedLines: [5],
  });
});
