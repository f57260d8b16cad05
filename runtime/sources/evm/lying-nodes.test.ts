import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import type { FieldSelection } from "../../model/evm.js";
import {
  address,
  bloomOf,
  FakeChain,
  FakeNode,
  hex,
  type Json,
  NodeError,
  TOKEN,
  transfer,
  word,
  ZERO_BLOOM,
} from "./fake-node.fixture.js";
import { countingChain, openSource, payloadsOf, select, TRANSFER_EVENT } from "./source.fixture.js";

const withFields = (fields: Partial<FieldSelection>) => [
  select(TRANSFER_EVENT, [TOKEN], { fields: { block: [], transaction: [], ...fields } }),
];
const mentions = (body: Json, method: string) => [body].flat().some((call) => call.method === method);
const unsupported = () => {
  throw new NodeError("Method not found", -32601);
};

describe("a lagging node behind a balancer", () => {
  test.each([
    ["final", 100],
    ["unfinalized", 0],
  ])("loses no log of a %s range", async (_name, finalBlock) => {
    const { chain, values } = countingChain(101);
    const [node, lagging] = [new FakeNode(chain), new FakeNode(chain.fork(80))];
    let times = 3;
    node.onRequest = (body) =>
      mentions(body, "eth_getLogs") && times-- > 0
        ? { status: 200, body: JSON.stringify(lagging.answer(body)) }
        : undefined;
    const { connect, read } = await openSource(node);
    await connect();
    expect((await read(50, 84, finalBlock)).values).toEqual(values.slice(50, 85));
  });

  test("is noticed near the head even if the calls of a batch go to different nodes", async () => {
    const { chain, values } = countingChain(101);
    const [node, lagging] = [new FakeNode(chain), new FakeNode(chain.fork(80))];
    node.onCall = (call, honest) => (call.params[0]?.fromBlock ? lagging.answer(call).result : honest());
    expect((await (await openSource(node)).sync()).values).toEqual(values);
  });
});

describe("logs that are indexed late", () => {
  async function lateSource(delayMs: number, withReceipts: boolean) {
    const node = new FakeNode(countingChain(50, (number) => (number === 49 ? 18 : 0)).chain);
    const opened = await openSource(node);
    await opened.connect();
    const readyAt = opened.clock.now() + delayMs;
    node.on("eth_getLogs", (_params, honest) => (opened.clock.now() < readyAt ? [] : honest()));
    if (!withReceipts) node.on("eth_getBlockReceipts", unsupported);
    return opened;
  }

  test("are asked for again", async () => {
    expect((await (await lateSource(400, false)).read(49, 49, 0)).items).toHaveLength(18);
  });

  test("are taken from the receipts, also where blocks are final at once", async () => {
    expect((await (await lateSource(1e9, true)).read(49, 49, 49)).items).toHaveLength(18);
  });

  test("are not waited for without end: the bloom may be a false positive", async () => {
    const node = new FakeNode(new FakeChain(50));
    node.chain.blocks[49]!.header.logsBloom = bloomOf([transfer(1)]);
    node.on("eth_getBlockReceipts", unsupported);
    const { items, elapsedMs } = await (await openSource(node)).sync({ fromBlock: 49 });
    expect(items).toEqual([]);
    expect(elapsedMs).toBeLessThan(1_000);
  });

  test("are not looked for where the bloom rules them out", async () => {
    const node = new FakeNode(new FakeChain(50, () => [transfer(1, { token: address(9) })]));
    await (await openSource(node)).sync();
    expect(node.paramsOf("eth_getLogs").filter((filter) => filter.blockHash)).toEqual([]);
  });
});

describe("a bloom", () => {
  test.each([ZERO_BLOOM, bloomOf([transfer(1, { token: address(9) })]), undefined])(
    "that is blank, stale or absent rejects no log (%#)",
    async (bloom) => {
      const { chain, values } = countingChain(10, () => 10);
      for (const block of chain.blocks) block.header.logsBloom = bloom;
      expect((await (await openSource(new FakeNode(chain))).sync()).values).toEqual(values);
    },
  );

  test("that is blank does not excuse an empty answer", async () => {
    const { chain, values } = countingChain(10, (number) => (number === 5 ? 10 : 0));
    chain.blocks[5]!.header.logsBloom = ZERO_BLOOM;
    const node = new FakeNode(chain);
    node.on("eth_getLogs", ([filter], honest) => (filter.blockHash ? honest() : []));
    expect((await (await openSource(node)).sync()).values).toEqual(values);
  });
});

describe("odd logs", () => {
  const blockOf = (...logs: Json[]) => new FakeNode(new FakeChain(3, (number) => (number === 1 ? logs : [])));

  test("with one index in two transactions are both kept, and exact repeats are dropped", async () => {
    const node = blockOf({ ...transfer(0), logIndex: "0x0" }, { ...transfer(1), logIndex: "0x0" });
    node.on("eth_getLogs", (_params, honest) => [...honest().reverse(), ...honest()]);
    expect((await (await openSource(node)).sync()).values).toEqual([0, 1]);
  });

  test("keep a huge index", async () => {
    const { items } = await (await openSource(blockOf({ ...transfer(0), logIndex: "0xfffffffc" }))).sync();
    expect([items[0]!.index, payloadsOf(items)[0]!.logIndex]).toEqual([4_294_967_292, 4_294_967_292]);
  });

  test.each([word(0), word(0xdead)])("of transaction %s, which is in no block, are delivered", async (hash) => {
    const { sync } = await openSource(blockOf({ ...transfer(0), transactionHash: hash }));
    const { items } = await sync({ selection: withFields({ transaction: ["hash", "from", "gasUsed"] }) });
    expect(payloadsOf(items).map(({ transaction }) => transaction)).toEqual([{ hash }]);
  });

  test("in upper-case hex are read, and removed ones are not", async () => {
    const node = blockOf(transfer(0xab), { ...transfer(1), removed: true });
    const shout = (text: string) => text.replace(/0x\w+/g, (found) => `0x${found.slice(2).toUpperCase()}`);
    node.on("eth_getLogs", (_params, honest) => JSON.parse(shout(JSON.stringify(honest()))));
    expect((await (await openSource(node)).sync()).values).toEqual([0xab]);
  });

  test("may number 200,000 in one block", async () => {
    const node = blockOf(transfer(0));
    const [log] = node.chain.blocks[1]!.logs;
    const logs = Array.from({ length: 200_001 }, (_, i) => ({ ...log, logIndex: hex(i) }));
    node.on("eth_getLogs", () => logs);
    const { connect, read } = await openSource(node);
    await connect();
    expect((await read(1, 1, 0)).items).toHaveLength(200_001);
  });
});

describe("answers that disagree", () => {
  test("are asked for elsewhere when the logs are from another fork", async () => {
    const { chain, values } = countingChain(20);
    const orphans = new FakeNode(chain.fork(9));
    while (orphans.chain.head < 19) orphans.chain.mine([transfer(666)]);
    const [liar, honest] = [new FakeNode(chain), new FakeNode(chain)];
    liar.onCall = (call, truth) => (call.method === "eth_getLogs" ? orphans.answer(call).result : truth());
    const { sync } = await openSource(liar, { node: honest, role: "fallback" });
    expect((await sync()).values).toEqual(values);
  });

  test("never make a page out of two forks, wherever the fork falls among the calls", async () => {
    for (let switchAt = 1; switchAt < 14; switchAt++) {
      const old = countingChain(10).chain;
      const fresh = old.fork(4);
      while (fresh.head < 9) fresh.mine(fresh.head % 2 ? [transfer(100 + fresh.head)] : []);
      const node = new FakeNode(old);
      const { connect, read } = await openSource(node);
      await connect();
      let calls = 0;
      node.onCall = (_call, honest) => {
        if (++calls === switchAt) node.chain = fresh;
        return honest();
      };
      const { blocks, items } = await read(1, 9, 0);
      const version = blocks.at(-1)!.hash === old.blocks[9]!.header.hash ? old : fresh;
      const expected = version.blocks.slice(1);
      expect(blocks.map(({ hash }) => hash)).toEqual(expected.map(({ header }) => header.hash));
      expect(payloadsOf(items).map(({ block }) => block.hash)).toEqual(
        expected.flatMap(({ logs }) => logs.map((log) => log.blockHash)),
      );
    }
  });

  test("are read again when a transaction index is wrong", async () => {
    const node = new FakeNode(countingChain(3, (number) => (number === 1 ? 2 : 0)).chain);
    let lies = 1;
    node.on("eth_getLogs", (_params, honest) =>
      honest().length > 0 && lies-- > 0 ? honest().map((log: Json) => ({ ...log, transactionIndex: "0x7" })) : honest(),
    );
    const { items } = await (await openSource(node)).sync();
    expect(items.map((item) => item.transactionIndex)).toEqual([0, 1]);
  });

  test("hold the chain up, and say so, for as long as they last", async () => {
    const node = new FakeNode(countingChain(3).chain);
    node.on("eth_getLogs", (_params, honest) => honest().map((log: Json) => ({ ...log, blockHash: word(1) })));
    const { source, clock, signal, connect, lines } = await openSource(node);
    await connect();
    const page = source.read({ fromBlock: 1, toBlock: 2, finalBlock: 0, selection: [select()] }, signal);
    await clock.advance(60_000);
    expect(source.status().waitingFor).toMatch(
      /a\.test do not fit together: the logs of block 1 are from another fork/,
    );
    expect(lines.warn).toHaveLength(1);
    node.onCall = (_call, honest) => honest();
    expect(await clock.run(page)).toMatchObject({ toBlock: 2 });
    expect(source.status().waitingFor).toBeUndefined();
  });
});

test.each([0, 200])("null rounds are skipped, also at the ends of a page (final block %d)", async (finalBlock) => {
  const chain = new FakeChain(100);
  for (const isNull of [true, false, true, true, false, true, false]) {
    if (isNull) chain.blocks.length++;
    else chain.mine([transfer(chain.blocks.length)]);
  }
  while (chain.head < 200) chain.mine();
  const node = new FakeNode(chain);
  node.on("eth_getBlockByNumber", (_params, honest) => {
    if (honest() === null) throw new NodeError("requested epoch was a null round", 12);
    return honest();
  });
  const { connect, read, source, clock, signal } = await openSource(node);
  await connect();
  const { values, blocks } = await read(100, 105, finalBlock);
  expect(values).toEqual([101, 104]);
  expect(blocks.map(({ number }) => number)).toEqual([101, 104]);
  const refs = await clock.run(source.blocks([104, 102, 999], signal));
  expect(refs.map((ref) => ref?.number)).toEqual([104, undefined, undefined]);
});

test("null for a fresh block or receipt is tried again on the same endpoint", async () => {
  const node = new FakeNode(countingChain(5).chain);
  const { connect, read, clock } = await openSource(node);
  await connect();
  const start = clock.now();
  node.on("eth_getBlockByNumber", ([tag], honest) => (tag === "0x4" && clock.now() < start + 500 ? null : honest()));
  for (const method of ["eth_getBlockReceipts", "eth_getTransactionReceipt"]) {
    node.on(method, (_params, honest) => (clock.now() < start + 5_000 ? null : honest()));
  }
  const { items } = await read(4, 4, 0, withFields({ transaction: ["gasUsed"] }));
  expect(payloadsOf(items)[0]!.transaction).toEqual({ gasUsed: 21_000n });
});

describe("fields", () => {
  test("that logs hold cost no call", async () => {
    const node = new FakeNode(countingChain(300).chain);
    const { connect, read } = await openSource(node);
    await connect();
    node.calls.length = 0;
    const { items } = await read(10, 15, 200, withFields({ transaction: ["hash", "transactionIndex"] }));
    const { header, transactions } = node.chain.blocks[12]!;
    expect(payloadsOf(items)[2]).toEqual({
      contractName: "Token",
      eventName: "Transfer",
      chainId: 1,
      srcAddress: TOKEN,
      logIndex: 0,
      params: { from: address(1), to: address(2), value: 12n },
      block: { number: 12, timestamp: 1_144, hash: header.hash },
      transaction: { hash: transactions[0].hash, transactionIndex: 0 },
    });
    expect(node.calls).toHaveLength(3);
  });

  test.each([undefined, "0x0"])("a timestamp of %s in logs is taken from batched headers", async (blockTimestamp) => {
    const node = new FakeNode(new FakeChain(500, (n) => (n % 2 ? [{ ...transfer(n), blockTimestamp }] : [])));
    const { items } = await (await openSource(node)).sync();
    expect(items.map((item) => item.timestamp)).toEqual(Array.from({ length: 250 }, (_, i) => 1_012 + 24 * i));
    expect(node.requests).toBeLessThan(25);
  });

  test.each([
    ["every method", []],
    ["no eth_getBlockReceipts", ["eth_getBlockReceipts"]],
    ["no index of transactions", ["eth_getTransactionByHash", "eth_getTransactionReceipt"]],
  ])("come from a node with %s", async (_name, lacking) => {
    const node = new FakeNode(countingChain(90, (number) => [1, 6][number - 3] ?? 0).chain);
    for (const method of lacking) node.on(method, method === "eth_getBlockReceipts" ? unsupported : () => null);
    const selection = withFields({ block: ["gasUsed"], transaction: ["from", "gasUsed", "effectiveGasPrice"] });
    const { items } = await (await openSource(node)).sync({ selection });
    expect(payloadsOf(items).map(({ block, transaction }) => [block.gasUsed, transaction])).toEqual(
      [0, 0, 1, 2, 3, 4, 5].map((i, n) => [
        n === 0 ? 3n : 4n,
        { from: address(0xf00 + i), gasUsed: BigInt(21_000 + i), effectiveGasPrice: 8n },
      ]),
    );
  });

  test("are required only if they are selected and every chain has them", async () => {
    const node = new FakeNode(countingChain(3).chain);
    for (const { transactions } of node.chain.blocks) delete transactions[0].to;
    const { sync } = await openSource(node);
    const { items } = await sync({ selection: withFields({ block: ["baseFeePerGas"], transaction: ["to", "value"] }) });
    expect(payloadsOf(items)[2]!.transaction).toStrictEqual({ to: undefined, value: 2n });
    await expect(sync({ selection: withFields({ block: ["size"] }) })).rejects.toThrow(
      /a\.test does not give the field "size", which field_selection asks for/,
    );
  });
});

test("a reply with any one part replaced by junk is either harmless or asked for again", async () => {
  const { chain } = countingChain(8, (number) => number % 6);
  const selection = withFields({ block: ["gasUsed"], transaction: ["hash", "value", "gasUsed"] });
  const clean = payloadsOf((await (await openSource(new FakeNode(chain))).sync({ selection })).items);
  const junk = fc.constantFrom<unknown>(true, -1, 1.5, "", "junk", "0xzz", {}, [7], [[]], { error: 1 });
  const slotsOf = (value: Json): [Json, string][] =>
    typeof value === "object" && value !== null
      ? Object.keys(value).flatMap((key) => [[value, key] as [Json, string], ...slotsOf(value[key])])
      : [];
  await fc.assert(
    fc.asyncProperty(fc.nat(12), fc.nat(), junk, async (request, place, value) => {
      const node = new FakeNode(chain);
      node.onRequest = (body) => {
        if (node.requests !== request + 1) return undefined;
        const reply = [structuredClone(node.answer(body))];
        const slots = slotsOf(reply);
        const [owner, key] = slots[place % slots.length]!;
        owner[key] = value;
        return { status: 200, body: JSON.stringify(reply[0]) };
      };
      expect(payloadsOf((await (await openSource(node)).sync({ selection })).items)).toEqual(clean);
    }),
    { seed: 7, numRuns: 300 },
  );
});
