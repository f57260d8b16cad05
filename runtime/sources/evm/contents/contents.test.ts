import { toFunctionSelector } from "viem";
import { address, FakeChain, FakeNode, hex, type Json, NodeError } from "../fake-node.fixture.js";
import { TOKEN, transfer, word, ZERO_BLOOM } from "../fake-node.fixture.js";
import { openSource, openSourceWith, select } from "../source.fixture.js";
import { selectCall, selectTransactions } from "./contents.fixture.js";

const PAY = "pay(uint256 amount)";
const pay = (amount: number) => toFunctionSelector(PAY) + word(amount).slice(2);
const internal = [selectCall(PAY, { internal: true, addresses: [TOKEN] })];

/** Block n has one transaction, which calls `pay(n)` and emits an event. */
function payingNode(length = 6, chain = new FakeChain(length, (number) => (number > 0 ? [transfer(number)] : []))) {
  for (const [number, { transactions }] of chain.blocks.entries()) {
    for (const transaction of transactions) transaction.input = pay(number);
  }
  return new FakeNode(chain);
}

function tracing(node: FakeNode) {
  node.on("debug_traceBlockByHash", ([hash]) => {
    const block = node.chain.blocks.find(({ header }) => header.hash === hash);
    if (block === undefined) throw new NodeError(`block ${hash} not found`);
    return block.transactions.map((one) => ({ txHash: one.hash, result: { ...one, type: "CALL" } }));
  });
  return node;
}

async function read(opened: Awaited<ReturnType<typeof openSource>>, selection: Json[], toBlock = 5, finalBlock = 5) {
  await opened.connect();
  const page = await opened.clock.run(
    opened.source.read({ fromBlock: 0, toBlock, finalBlock, selection }, opened.signal),
  );
  return page.kind === "moved" ? "moved" : page.items.map(({ payload }) => payload as Json);
}

const amounts = (payloads: Json) => payloads.map(({ params }: Json) => Number(params.amount));

test("events alone ask for no whole block, receipt or trace", async () => {
  const node = payingNode();
  expect(await read(await openSource(node), [select()])).toHaveLength(5);
  expect(node.calls.filter(({ method, params }) => /trace|Receipt/.test(method) || params[1] === true)).toEqual([]);
});

test("a node with no traces is named, with the methods that it lacks", async () => {
  await expect(read(await openSource(payingNode()), internal)).rejects.toThrow(
    /^Chain 1: no endpoint can serve block \d: a.test has neither debug_traceBlockByHash nor trace_block, which calls with internal: true need/,
  );
});

test("traces come from the endpoint that has them", async () => {
  expect(amounts(await read(await openSource(payingNode(), tracing(payingNode())), internal))).toEqual([1, 2, 3, 4, 5]);
});

test("a node that has dropped old state is told from one with no traces", async () => {
  const node = payingNode();
  node.on("debug_traceBlockByHash", () => {
    throw new NodeError("historical state 4f1a is not available");
  });
  await expect(read(await openSource(node), internal)).rejects.toMatchObject({
    message: expect.stringContaining("no endpoint holds"),
    hint: expect.stringContaining("archive node"),
  });
});

test("a list of traces that leaves out a transaction is not believed", async () => {
  const node = tracing(payingNode());
  let lies = 3;
  node.on("debug_traceBlockByHash", (_, honest) => (lies-- > 0 ? [] : honest()));
  expect(amounts(await read(await openSource(node), internal))).toEqual([1, 2, 3, 4, 5]);
});

test("a fork between the logs and the traces gives no page", async () => {
  const node = tracing(payingNode());
  const other = node.chain.fork(3);
  for (const value of [4, 5]) other.mine([transfer(value)]);
  payingNode(0, other);
  node.on("debug_traceBlockByHash", (_, honest) => ((node.chain = other), honest()));
  expect(await read(await openSource(node), internal, 5, -1)).toBe("moved");
});

test("input that does not fit the function is skipped, counted and logged", async () => {
  const node = payingNode();
  node.chain.blocks[2]!.transactions[0].input = pay(2).slice(0, -2);
  const opened = await openSource(node);
  expect(amounts(await read(opened, [selectCall(PAY)]))).toEqual([1, 3, 4, 5]);
  expect(opened.source.status().undecodable).toBe(1);
  expect(opened.lines.warn).toEqual([expect.stringMatching(/skipped a call that does not fit Token.pay \(block 2/)]);
});

test("before Byzantium, a transaction has failed if it used up its gas and left no log", async () => {
  const node = payingNode();
  const cases = [
    [50_000, 30_000, ZERO_BLOOM, pay(1)],
    [50_000, 50_000, ZERO_BLOOM, pay(2)],
    [50_000, 50_000, word(1), pay(3)],
    [21_000, 21_000, ZERO_BLOOM, "0x"],
    [30_000, 30_000, ZERO_BLOOM, "0x"],
  ] as const;
  for (const [i, [gas, gasUsed, logsBloom, input]] of cases.entries()) {
    const { transactions, receipts } = node.chain.blocks[i + 1]!;
    Object.assign(transactions[0], { gas: hex(gas), input });
    Object.assign(receipts[0], { status: undefined, gasUsed: hex(gasUsed), logsBloom });
  }
  const all: Json = await read(await openSource(node), [selectTransactions({ success: "any" })]);
  expect(all.map(({ transaction }: Json) => transaction.success)).toEqual([true, false, true, true, false]);
});

test("receipts are read only for the transactions that the other filters let through", async () => {
  const node = payingNode();
  node.chain.blocks[4]!.transactions[0].from = address(7);
  expect(await read(await openSource(node), [selectTransactions({ from: address(7) })])).toHaveLength(1);
  expect(node.calls.filter(({ method }) => method.includes("Receipt"))).toHaveLength(1);
});

test("HyperSync alone cannot serve them", async () => {
  const { source, signal } = await openSourceWith({ settings: { hypersync: { url: "https://hypersync.test" } } });
  await expect(source.read({ fromBlock: 0, toBlock: 1, finalBlock: 1, selection: internal }, signal)).rejects.toThrow(
    "Chain 1 has only HyperSync, and handlers of transactions, calls and blocks' fields need an RPC endpoint.",
  );
});

test.each([
  [{ from: undefined }, '"from" in a filter of it must be an address, not undefined.'],
  [{ to: "0x12" }, '"to" in a filter of it must be an address or null'],
  [{ function: "transfer" }, '"function" in a filter of it must be a signature'],
  [{ success: "yes" }, '"success" in a filter of it must be true, false or "any"'],
  [{ success: [true, false] }, '"success" in a filter of it must be true, false or "any"'],
  [{ sender: TOKEN }, 'cannot have the key "sender"'],
])("the filter %j is refused", (where, message) => expect(() => selectTransactions(where)).toThrow(message));
