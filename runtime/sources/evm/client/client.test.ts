import { encodeErrorResult, encodeFunctionResult, getAddress, parseAbi } from "viem";
import { BlockReplaced } from "../../state-reads.js";
import { FakeChain, FakeNode, type Json, NodeError, TOKEN, word } from "../fake-node.fixture.js";
import { openSourceWith } from "../source.fixture.js";

const abi = parseAbi([
  "function balanceOf(address) view returns (uint256)",
  "function owners() view returns ((address who, uint8 share)[], address)",
  "error Refused(uint256 amount)",
]);
const balance = { address: TOKEN, abi, functionName: "balanceOf", args: [TOKEN] };

/** `eth_call` gives the number of the block that it is pinned to, unless `answer` throws or gives something else. */
async function open(answer: (at: Json) => Json = () => undefined, addressFormat: Json = "lowercase") {
  const node = new FakeNode(new FakeChain(300));
  node.on("eth_call", ([, at]) => {
    const number = at.blockHash
      ? node.chain.blocks.findIndex(({ header }) => header.hash === at.blockHash)
      : Number(at);
    if (number < 0) throw new NodeError("header for hash not found");
    return answer(at) ?? word(number);
  });
  const { source, clock, connect } = await openSourceWith({ settings: { addressFormat } }, node);
  // Virtual time ends a run that has no timer left.
  clock.turn = () => clock.sleep(0);
  await connect();
  const { blocks } = node.chain;
  const at = (number: number, kind = "evm-event") => {
    const payload = { block: { hash: blocks[number]!.header.hash }, laterHash: blocks[299]!.header.hash };
    return (source.reader as Json).clientAt({ subscription: { trigger: { kind } }, blockNumber: number, payload });
  };
  return { node, at, run: clock.run as (work: Promise<Json>) => Promise<Json> };
}

const fail = (message: string, code?: number, data?: unknown) => () => {
  throw new NodeError(message, code, data);
};

test("reads at many blocks share requests, and equal ones are made once", async () => {
  const { node, at, run } = await open();
  const before = node.requests;
  const numbers = Array.from({ length: 400 }, (_, i) => i % 200);
  const answers = await run(Promise.all(numbers.map((number) => at(number).readContract(balance))));
  expect(answers).toEqual(numbers.map((number) => ({ status: "success", result: BigInt(number) })));
  expect([node.paramsOf("eth_call").length, node.requests - before]).toEqual([200, 2]);
});

test("a block handler's item has no hash, so that is looked up first", async () => {
  const { at, run } = await open();
  expect((await run(at(17, "block").readContract(balance))).result).toBe(17n);
});

const refused = encodeErrorResult({ abi, errorName: "Refused", args: [13n] });

test.each([
  ["Geth", fail("execution reverted", 3, refused), { errorName: "Refused", args: [13n], data: refused }],
  ["Nethermind", fail("VM execution error.", -32015, `Reverted ${refused}`), { errorName: "Refused" }],
  ["Hardhat", fail("VM Exception while processing transaction", -32603, { data: refused }), { errorName: "Refused" }],
  ["an old contract", fail("invalid opcode: INVALID"), { data: "0x" }],
  ["a reason that sounds like a provider", fail("execution reverted: batch over the daily limit"), { data: "0x" }],
])("a revert is a result, and is asked for once: %s", async (_, answer, error) => {
  const { node, at, run } = await open(answer);
  const results = await run(Promise.all([at(1).readContract(balance), at(2).readContract(balance)]));
  expect(results[0]).toMatchObject({ status: "failure", error: { kind: "reverted", ...error } });
  expect(node.paramsOf("eth_call")).toHaveLength(2);
});

test.each([
  ["0x", "empty"],
  ["0x01", "undecodable"],
])("the data %s is a failure of the kind %s", async (data, kind) => {
  const { at, run } = await open(() => data);
  expect(await run(at(1).readContract(balance))).toMatchObject({ status: "failure", error: { kind, data } });
});

test("a node's own trouble is tried again, and is never the answer", async () => {
  const troubles = [fail("rate limit exceeded"), fail("internal error"), fail("header not found"), () => "oops"];
  const { node, at, run } = await open(() => troubles.shift()?.());
  const drops = ["drop", "refuse"] as const;
  let next = 0;
  node.onRequest = () => drops[next++];
  expect(await run(at(5).readContract(balance))).toEqual({ status: "success", result: 5n });
  expect(troubles).toEqual([]);
});

test.each([402, 403, 429])("a provider's HTTP %d is no revert, though its words sound like one", async (status) => {
  const { node, at, run } = await open();
  const error = { code: -32000, message: "Insufficient balance. Please top up your account." };
  const replies = [{ status, body: JSON.stringify({ id: 1, error }) }];
  node.onRequest = () => replies.shift();
  expect(await run(at(5).readContract(balance))).toEqual({ status: "success", result: 5n });
  expect(replies).toEqual([]);
});

test("a node with no old state stops the run, and asks for an archive node", async () => {
  const { at, run } = await open(fail("missing trie node 1f3a (path )"));
  await expect(run(at(5).readContract(balance))).rejects.toMatchObject({ hint: expect.stringContaining("archive") });
});

const byNumberOnly = (at: Json) => (at.blockHash ? fail("invalid argument 1: cannot unmarshal object")() : undefined);

test.each([
  ["by hash", undefined],
  ["by number, where the node takes no hash", byNumberOnly],
])("a read %s never gives another fork's state", async (_, answer) => {
  const { node, at, run } = await open(answer);
  expect((await run(at(5).readContract(balance))).result).toBe(5n);
  node.chain = node.chain.fork(290);
  while (node.chain.head < 300) node.chain.mine();
  await expect(run(at(295).readContract(balance))).rejects.toBeInstanceOf(BlockReplaced);
});

test.each(["lowercase", "checksum"])("addresses in results follow address_format: %s", async (format) => {
  const who = getAddress("0xabcdefabcdefabcdefabcdefabcdefabcdefabcd");
  const data = encodeFunctionResult({ abi, functionName: "owners", result: [[{ who, share: 3 }], who] });
  const { at, run } = await open(() => data, format);
  const shown = format === "lowercase" ? who.toLowerCase() : who;
  const { result } = await run(at(1).readContract({ address: TOKEN, abi, functionName: "owners" }));
  expect(result).toEqual([[{ who: shown, share: 3 }], shown]);
});

test.each([
  [{ blockNumber: 1n }, 'context.client reads at the handler\'s own block, so readContract takes no "blockNumber".'],
  [{ functionName: "name" }, 'The ABI given to readContract has no function "name".'],
  [{ args: [] }, "The arguments do not fit balanceOf"],
  [{ address: "0x12" }, '"0x12" is not an address.'],
  [{ abi: ["function name()"] }, "must be a JSON ABI"],
])("mistake %# is thrown, and nothing is sent", async (change, message) => {
  const { node, at, run } = await open();
  await expect(run(at(1).readContract({ ...balance, ...change }))).rejects.toThrow(message);
  expect(node.paramsOf("eth_call")).toEqual([]);
});
