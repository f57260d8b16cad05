import { describe, expect, test } from "@jest/globals";
import { classify } from "../rpc/failure.js";
import { address, FakeChain, FakeNode, hex, type Json, NodeError, transfer } from "./fake-node.fixture.js";
import { countingChain, openSource, select, TRANSFER_EVENT } from "./source.fixture.js";

const spanOf = ({ fromBlock, toBlock }: Json) => Number(toBlock) - Number(fromBlock) + 1;
const spansOf = (node: FakeNode) => node.paramsOf("eth_getLogs").map(spanOf);

/** Gives the spans of the first two requests for 20,000 blocks, of which the node refuses the first with this error. */
const long = new FakeChain(20_200);
async function spansAfter(error: NodeError, times = 1) {
  const node = new FakeNode(long);
  node.on("eth_getLogs", (_params, honest) => {
    if (times-- > 0) throw error;
    return honest();
  });
  const { source, clock, signal, connect } = await openSource(node);
  await connect();
  await clock.run(source.read({ fromBlock: 100, toBlock: 20_099, finalBlock: 20_100, selection: [select()] }, signal));
  return spansOf(node);
}

describe("the next request after a provider's error", () => {
  test.each([
    [
      500,
      "You can make eth_getLogs requests with up to a 500 block range. Based on your parameters, this block range should work: [0x64, 0x257]",
    ],
    [10_000, "Log response size exceeded."],
    [
      11,
      "Log response size exceeded. You can make eth_getLogs requests with up to a 2K block range and no limit on the response size. Based on your parameters, this block range should work: [0x64, 0x6e]",
    ],
    [10_000, "query returned more than 10000 results"],
    [156, "query returned more than 10000 results. Try with this block range [0x64, 0xFF]."],
    [9_000, "range 1000000 exceeds limit of 9000"],
    [156, "Query returned more than 10000 results. Try with this block range [0x64, 0xff]"],
    [10_000, "Response is too big"],
    [9_000, "eth_getLogs is limited to a 9,000 range"],
    [5, "eth_getLogs is limited to a 5 range, upgrade from discover plan"],
    [3_000, "exceeds the range allowed for your plan (5000 > 3000)"],
    [1_000, "eth_getLogs is limited to a 1000 blocks range"],
    [10_000, "response size should not greater than 2097152 bytes"],
    [1_024, "eth_getLogs is limited to 1024 block range"],
    [10_000, "query exceeds max results 20000"],
    [101, "query exceeds max results 20000, retry with the range 100-200"],
    [10_000, "block range is too wide"],
    [9_000, "maximum [from, to] blocks distance: 9000"],
    [10_000, "Block range limit exceeded"],
    [800, "Invalid eth_getLogs request. 'fromBlock'-'toBlock' range too large. Max range: 800"],
    [1_000, "please limit the query to at most 1000 blocks"],
    [1_000, "Maximum allowed number of requested blocks is 1000"],
    [5_000, "exceed maximum block range: 5000"],
    [7_000, "ranges over 7000 blocks are not supported on freetier"],
    [8_000, "range is too large, max is 8k blocks"],
    [10_000, "logs matched by query exceeds limit of 3000"],
    [2_048, "requested too many blocks from 100 to 20099, maximum is set to 2048"],
    [10_000, "block range is too large"],
    [10_000, "block range too large"],
    [10_000, "backend response too large"],
    [10_000, "no backend is currently healthy to serve traffic"],
    [2_000, "block range too large (2500), maximum allowed is 2000 blocks"],
    [50, "query exceeds max block range 50"],
    [5_000, "exceed max block range: 5000"],
    [1_024, "block range is too wide (maximum 1024)"],
    [2_000, "up to a 2000 block range"],
    [1_024, "query must be smaller than size 1024"],
    [1_000, "block range exceeds 1000"],
    [1_000, "block range greater than 1000 max"],
    [10_000, "getLogs request exceeded max allowed range"],
    [10_000, "range threshold exceeded"],
    [10_000, "More than 50000 logs returned"],
  ])("has %d blocks: %s", async (span, message) => {
    expect(await spansAfter(new NodeError(message, -32005))).toEqual([20_000, span]);
  });

  // Refused once, any request is made again as it was. Only the third try tells these from an unknown error.
  test.each([
    ["rate-limit", 429, "Your app has exceeded its compute units per second capacity"],
    ["rate-limit", -32012, "credits limited to 6000/sec"],
    ["rate-limit", -32016, "over rate limit"],
    ["rate-limit", -32005, "too many requests"],
    ["quota", 429, "Monthly capacity limit exceeded"],
    ["quota", 30, "Request timeout on the free tier"],
    ["behind", -32000, "block range extends beyond current head block"],
    ["behind", -32000, "requested to block 20099 after last accepted block 20000"],
    ["behind", -32000, "cannot query unfinalized data"],
    ["behind", -32602, "invalid block range"],
    ["behind", -32602, "invalid block height"],
  ])("keeps its range, for the cause is %s: %d %s", async (kind, code, message) => {
    expect(classify(200, code, message)).toBe(kind);
    expect(await spansAfter(new NodeError(message, code), 2)).toEqual([20_000, 20_000, 20_000]);
  });

  test("is read from the error's data too, in any case", async () => {
    const error = new NodeError("invalid params", -32602, { details: "MAX RANGE: 800" });
    expect(await spansAfter(error)).toEqual([20_000, 800]);
  });

  test("is halved when an unknown error comes twice", async () => {
    expect(await spansAfter(new NodeError("the gnomes are tired"), 2)).toEqual([20_000, 20_000, 10_000]);
  });

  test("is strictly smaller when the suggested range fails too", async () => {
    const error = new NodeError("query returned more than 10000 results. Try with this block range [0x64, 0x73].");
    expect(await spansAfter(error, 3)).toEqual([20_000, 16, 8, 4]);
  });
});

test("a span cap is met once, also in the body of a reply that is not 200, and leaves batches on", async () => {
  const { chain, values } = countingChain(9_000, (number) => Number(number % 50 === 0));
  const node = new FakeNode(chain);
  const refused = new Set<string>();
  node.onRequest = (body) => {
    const filter = [body].flat().find(({ method }) => method === "eth_getLogs")?.params[0];
    if (!(filter && spanOf(filter) > 300)) return undefined;
    refused.add(filter.fromBlock);
    return { status: 413, body: '{"error":{"code":-32614,"message":"eth_getLogs is limited to a 300 range"}}' };
  };
  const { sync, source, posts } = await openSource(node);
  expect((await sync()).values).toEqual(values);
  expect(source.pace(0).spanBlocks).toBe(300);
  expect(Math.max(...[...refused].map(Number))).toBeLessThan(8_300);
  const before = refused.size;
  expect((await sync()).values).toEqual(values);
  expect(refused.size).toBe(before);
  expect(posts.slice(-20).some(({ body }) => body.startsWith("[") && body.includes("eth_getLogs"))).toBe(true);
});

test("a cap on results shrinks the span while logs are dense, and it grows again", async () => {
  const { chain, values } = countingChain(20_000, (number) => (number < 300 ? 10 : 0));
  const node = new FakeNode(chain);
  node.on("eth_getLogs", (_params, honest) => {
    if (honest().length > 120) throw new NodeError("query returned more than 120 results");
    return honest();
  });
  const { sync } = await openSource(node);
  const { values: read, pages } = await sync();
  expect(read).toEqual(values);
  expect(pages.length).toBeLessThan(250);
  expect(Math.max(...spansOf(node).filter(Number.isFinite))).toBeGreaterThan(1_000);
});

test("a reply over our own size cap is dropped, and less is asked for", async () => {
  const { chain, values } = countingChain(300);
  const node = new FakeNode(chain);
  const huge = " ".repeat(33 * 2 ** 20);
  const isWide = ({ method, params }: Json) => method === "eth_getLogs" && spanOf(params[0]) > 60;
  node.onRequest = (body) => ([body].flat().some(isWide) ? { status: 200, body: huge } : undefined);
  expect((await (await openSource(node)).sync()).values).toEqual(values);
});

test("a range that times out twice is halved", async () => {
  const { chain, values } = countingChain(300);
  const node = new FakeNode(chain);
  const isWide = ({ method, params }: Json) => method === "eth_getLogs" && spanOf(params[0]) > 40;
  node.onRequest = (body) => ([body].flat().some(isWide) ? "hang" : undefined);
  expect((await (await openSource(node)).sync()).values).toEqual(values);
});

describe("pages", () => {
  test("start small, and settle at 5,000 to 10,000 logs with three calls each", async () => {
    const { chain, values } = countingChain(1_700, (number) => 30 + (number % 21));
    const node = new FakeNode(chain);
    const { pages, values: read } = await (await openSource(node)).sync();
    expect(read).toEqual(values);
    expect(pages[0]!.items.length).toBeLessThan(5_000);
    for (const page of pages.slice(2, -2)) expect(page.items.length).toBeGreaterThan(5_000);
    for (const page of pages) expect(page.items.length).toBeLessThan(10_000);
    expect(node.calls.length).toBeLessThan(64 + 5 * pages.length);
  });

  test("grow fast where there is nothing", async () => {
    const { pages } = await (await openSource(new FakeNode(long))).sync();
    expect(pages.length).toBeLessThan(20);
  });

  test("do not grow because a range is read again for a quiet new address", async () => {
    const { source, connect, read } = await openSource(new FakeNode(countingChain(400, () => 100).chain));
    await connect();
    await read(0, 239, 300);
    const { spanBlocks } = source.pace(0);
    await read(0, 239, 300, [select(TRANSFER_EVENT, [address(9)])]);
    expect(source.pace(0).spanBlocks).toBe(spanBlocks);
  });
});

describe("one block over the cap", () => {
  const tokens = [address(11), address(12), address(13)];
  function crowdedNode(tokenAt: (i: number) => string) {
    const logs = Array.from({ length: 36 }, (_, i) => transfer(i, { token: tokenAt(i) }));
    const node = new FakeNode(new FakeChain(200, (number) => (number === 7 ? logs : [])));
    node.on("eth_getLogs", (_params, honest) => {
      if (honest().length > 15) throw new NodeError("query returned more than 15 results");
      return honest();
    });
    return node;
  }
  const all = Array.from({ length: 36 }, (_, i) => i);
  const selection = [select(TRANSFER_EVENT, tokens)];
  const refuse = () => {
    throw new NodeError("the method does not exist", -32601);
  };

  test("is split by address", async () => {
    const node = crowdedNode((i) => tokens[i % 3]!);
    expect((await (await openSource(node)).sync({ selection })).values).toEqual(all);
    expect(node.paramsOf("eth_getBlockReceipts")).toEqual([]);
  });

  test("is read from its receipts, at once or one by one", async () => {
    const node = crowdedNode(() => tokens[0]!);
    expect((await (await openSource(node)).sync({ selection })).values).toEqual(all);
    expect(node.paramsOf("eth_getBlockReceipts")).toEqual([hex(7)]);
    node.on("eth_getBlockReceipts", refuse);
    expect((await (await openSource(node)).sync({ selection })).values).toEqual(all);
  });

  test("stops the indexer, by name, if there are no receipts either", async () => {
    const node = crowdedNode(() => tokens[0]!);
    node.on("eth_getBlockReceipts", refuse);
    node.on("eth_getTransactionReceipt", refuse);
    await expect((await openSource(node)).sync({ selection })).rejects.toThrow(/^Block 7 has more matching logs/);
  });
});

describe("silent truncation", () => {
  test.each([
    [256, "first"],
    [100, "first"],
    [77, "first"],
    [256, "last"],
  ])("to the %d %s logs is caught and learnt", async (cap, end) => {
    const { chain, values } = countingChain(400, (number) => 1 + (number % 9));
    const node = new FakeNode(chain);
    node.on("eth_getLogs", (_params, honest) => (end === "first" ? honest().slice(0, cap) : honest().slice(-cap)));
    const { sync, lines } = await openSource(node);
    expect((await sync()).values).toEqual(values);
    expect(lines.warn).toEqual([expect.stringContaining(`a.test cut an answer short at ${cap} logs`)]);
  });

  test("within one block is caught through its receipts", async () => {
    const { chain, values } = countingChain(200, (number) => (number === 9 ? 300 : 0));
    const node = new FakeNode(chain);
    node.on("eth_getLogs", (_params, honest) => honest().slice(0, 256));
    expect((await (await openSource(node)).sync()).values).toEqual(values);
  });

  test("can be declared", async () => {
    const { chain, values } = countingChain(100, (number) => (number === 9 ? 7 : 1));
    const node = new FakeNode(chain);
    node.on("eth_getLogs", (_params, honest) => honest().slice(0, 3));
    expect((await (await openSource({ node, maxLogsPerResponse: 3 })).sync()).values).toEqual(values);
  });

  test("is not taken for granted when a round count is the whole answer", async () => {
    const { chain, values } = countingChain(300, () => 10);
    const { sync, lines } = await openSource(new FakeNode(chain));
    expect((await sync()).values).toEqual(values);
    expect(lines.warn).toEqual([]);
  });
});

describe("many addresses", () => {
  const many = (count: number) => [
    select(
      TRANSFER_EVENT,
      Array.from({ length: count }, (_, i) => address(i + 1)),
    ),
  ];
  const chain = new FakeChain(200, (number) => [transfer(number, { token: address(number * 1_000 + 1) })]);
  const listsOf = (node: FakeNode) => node.paramsOf("eth_getLogs").map((filter) => filter.address?.length);

  test.each(["exceed max addresses or topics per search position", "maximum of 400 addresses or topics"])(
    "split the filter and not the range on: %s",
    async (message) => {
      const node = new FakeNode(chain);
      node.on("eth_getLogs", ([filter], honest) => {
        if (filter.address?.length > 400) throw new NodeError(message);
        return honest();
      });
      const { connect, read } = await openSource(node);
      await connect();
      expect((await read(0, 99, 136, many(1_100))).values).toEqual([0, 1]);
      expect(new Set(spansOf(node))).toEqual(new Set([100]));
    },
  );

  test("go in chunks of 1,000", async () => {
    const node = new FakeNode(chain);
    expect((await (await openSource(node)).sync({ selection: many(2_500) })).values).toEqual([0, 1, 2]);
    expect(new Set(listsOf(node))).toEqual(new Set([1_000, 500]));
  });

  test("are picked locally from a query by topic when there are 100,000", async () => {
    const node = new FakeNode(chain);
    const { values } = await (await openSource(node)).sync({ selection: many(100_000) });
    expect(values).toEqual(Array.from({ length: 100 }, (_, i) => i));
    expect(new Set(listsOf(node))).toEqual(new Set([undefined]));
  });

  test("go in chunks after all if the provider demands addresses", async () => {
    const node = new FakeNode(chain);
    node.on("eth_getLogs", ([filter], honest) => {
      if (!filter.address) throw new NodeError("Please specify an address in your request", -32701);
      return honest();
    });
    const { sync } = await openSource(node);
    expect((await sync({ selection: many(6_000) })).values).toEqual([0, 1, 2, 3, 4, 5]);
    const selection = [select(TRANSFER_EVENT, [], { wildcard: true })];
    await expect(sync({ selection })).rejects.toThrow(/no endpoint can serve block 0: .*specify an address/);
  });
});
