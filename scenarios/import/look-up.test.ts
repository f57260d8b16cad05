import { keccak256, pad, toHex } from "viem";
import { chainIdOf } from "../../cli/import/chain-ids.js";
import { ChainNode } from "../../cli/import/find/chain-node.js";
import { blockscout, etherscan } from "../../cli/import/find/etherscan.js";
import { sourcify } from "../../cli/import/find/sourcify.js";
import { findStartBlock } from "../../cli/import/find/start-block.js";
import { verifiedAbi } from "../../cli/import/find/verified-abi.js";
import { type Anvil, startAnvil } from "../support/anvil.js";
import { ETHERSCAN_KEY, startExplorers } from "./stand-in-explorers.js";

const at = (number: number) => pad(toHex(0xaa00 + number), { size: 20 });
const [PROXY, LOGIC, DIAMOND, UNKNOWN, HOLLOW, LOOP, BEACON] = [1, 2, 3, 4, 5, 6, 7].map(at);
const listed = (name: string, more = {}) => ({ name, abi: [{ type: "event", name }], ...more });

let server: Awaited<ReturnType<typeof startExplorers>>;
let anvil: Anvil;
beforeAll(async () => {
  anvil = await startAnvil(10, ["--prune-history", "8"]);
  server = await startExplorers(10, {
    [PROXY]: listed("Proxy", { block: 77, implementations: [LOGIC] }),
    [LOGIC]: listed("Logic"),
    [DIAMOND]: listed("Diamond", { implementations: [PROXY, LOOP, UNKNOWN] }),
    [LOOP]: listed("Loop", { implementations: [DIAMOND] }),
    [HOLLOW]: listed("Hollow", { implementations: [UNKNOWN] }),
  });
});
afterAll(() => Promise.all([server.stop(), anvil.stop()]));

const explorers = {
  Sourcify: () => sourcify(10, `${server.url}/sourcify/`),
  Etherscan: (key = ETHERSCAN_KEY) => etherscan(10, key, `${server.url}/etherscan/v2/api`),
  Blockscout: () => blockscout(10, undefined, `${server.url}/chains`),
};

async function lookUp(address: string, asked = [explorers.Sourcify()], node?: ChainNode) {
  const notes: string[] = [];
  const sources = { explorers: asked, node };
  const { name, abi } = await verifiedAbi(address, sources, (line) => notes.push(line));
  const block = await findStartBlock(address, sources, (line) => notes.push(line));
  return { name, events: abi.map((event) => event.name), block, notes: notes.join("\n") };
}

test.each(Object.entries(explorers))("%s gives a proxy's ABIs and its block", async (name, explorer) => {
  server.limitNext(1);
  expect(await lookUp(PROXY, [explorer()])).toMatchObject({ name: "Logic", events: ["Logic", "Proxy"], block: 77 });
  expect(await lookUp(LOGIC, [explorer()])).toMatchObject({ block: 0, notes: expect.stringMatching(/at 0.\n {2}Set/) });
  await expect(lookUp(HOLLOW, [explorer()])).rejects.toThrow(`${UNKNOWN}.\n  ${name}: It is not verified there.`);
});

test("a diamond's facets are followed once each, and one that is not verified is named", async () => {
  const { events, notes } = await lookUp(DIAMOND, [explorers.Blockscout()]);
  expect(events.sort()).toEqual(["Diamond", "Logic", "Loop", "Proxy"]);
  expect(notes).toContain(`Found no ABI for ${UNKNOWN}`);
});

test("an explorer that fails is passed over; if all do, each cause is given, without the key", async () => {
  const failing = [
    explorers.Etherscan("WRONGKEY"),
    blockscout(10, `${server.url}/other`),
    blockscout(11, undefined, `${server.url}/chains`),
  ];
  expect((await lookUp(LOGIC, [...failing, explorers.Sourcify()])).name).toBe("Logic");
  await expect(lookUp(LOGIC, failing)).rejects.toThrow(/Invalid API Key \*\*\*\n.*HTTP 404.*\n.*no site for chain 11/);
});

test("the node finds what is behind each kind of proxy that no explorer knows", async () => {
  const hash = (text: string, minus = 0n) => toHex(BigInt(keccak256(toHex(text))) - minus, { size: 32 });
  const { client } = anvil;
  await client.setCode({ address: BEACON, bytecode: `0x73${LOGIC.slice(2)}60005260206000f3` });
  await client.setCode({
    address: at(9),
    bytecode: `0x363d3d373d3d3d363d73${LOGIC.slice(2)}5af43d82803e903d91602b57fd5bf3`,
  });
  const slots = [
    [hash("eip1967.proxy.implementation", 1n), LOGIC],
    [hash("eip1967.proxy.beacon", 1n), BEACON],
    [hash("PROXIABLE"), LOGIC],
    [hash("org.zeppelinos.proxy.implementation"), LOGIC],
  ];
  for (const [n, [index, target]] of slots.entries())
    await client.setStorageAt({ address: at(10 + n), index, value: pad(target) });
  for (const address of [9, 10, 11, 12, 13].map(at)) {
    expect((await lookUp(address, undefined, new ChainNode(anvil.url))).events).toEqual(["Logic"]);
  }
});

test("a node that has dropped old state gives block 0, not a late one", async () => {
  const { address } = await anvil.deploy({ abi: [], bytecode: "0x60016000f3" });
  await anvil.client.mine({ blocks: 40 });
  const notes: string[] = [];
  const sources = { explorers: [], node: new ChainNode(anvil.url) };
  expect(await findStartBlock(address, sources, (line) => notes.push(line))).toBe(0);
  expect(notes.join()).toContain("The node refused eth_getCode");
});

test("chains go by id, and by Envio's and viem's names", () => {
  const names = ["8453", "ethereum-mainnet", "arbitrum-one", "Base-Sepolia", "polygon-zkevm", "anvil"];
  expect(names.map(chainIdOf)).toEqual([8453, 1, 42161, 84532, 1101, 31337]);
  expect(() => chainIdOf("constructor")).toThrow("There is no chain");
});
