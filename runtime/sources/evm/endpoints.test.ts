import { describe, expect, test } from "@jest/globals";
import { inspect } from "node:util";
import { silentLogger } from "../../model/logger.js";
import { chooseEndpoints } from "./choose-endpoints.js";
import { FakeChain, FakeNode, type Json, NodeError, TOKEN, transfer } from "./fake-node.fixture.js";
import { chainOf, countingChain, openSource, select } from "./source.fixture.js";

const { chain, values } = countingChain(1_000);
const withoutTimestamps = new FakeChain(1_000, (n) => [{ ...transfer(n), blockTimestamp: undefined }]);
const errorBody = (message: string, code = -32000) => JSON.stringify({ id: null, error: { code, message } });
const logRanges = (node: FakeNode) =>
  node.paramsOf("eth_getLogs").flatMap((filter) => [Number(filter.fromBlock), Number(filter.toBlock)]);

describe("failing requests", () => {
  test("at 5% each of 429, 503 and dropped connections take well under twice the time", async () => {
    const { chain, values } = countingChain(6_000, (number) => Number(number % 4 === 0));
    const clean = await (await openSource({ node: new FakeNode(chain), maxSpanBlocks: 5 })).sync();
    const node = new FakeNode(chain);
    const { sync, clock, lines } = await openSource({ node, maxSpanBlocks: 5 });
    const faults = [{ status: 429, body: "" }, { status: 503, body: "Service Unavailable" }, "drop" as const];
    node.onRequest = () => faults[Math.floor(clock.random() * 20)];
    const faulty = await sync();
    expect(faulty.values).toEqual(values);
    expect(node.requests).toBeLessThan(1.3 * clean.pages.length);
    expect(faulty.elapsedMs).toBeLessThan(1.7 * clean.elapsedMs);
    expect(lines.warn).toEqual([]);
  });

  test("wait for Retry-After, slow down, and recover their speed", async () => {
    const node = new FakeNode(chain);
    const { connect, read, clock, source } = await openSource({ node, maxSpanBlocks: 2 });
    await connect();
    await read(0, 9, 900);
    const before = source.pace().concurrency;
    const limitedUntil = clock.now() + 10_000;
    const times: number[] = [];
    let slowest = before;
    node.onRequest = () => {
      slowest = Math.min(slowest, source.pace().concurrency);
      if (clock.now() >= limitedUntil) return undefined;
      times.push(clock.now());
      return { status: 429, body: "", retryAfter: "3" };
    };
    expect((await read(10, 900, 900)).values).toEqual(values.slice(10, 901));
    const gaps = [...new Set(times)].map((time, i, all) => time - (all[i - 1] ?? -Infinity));
    expect(gaps.filter((gap) => gap > 100).every((gap) => gap >= 3_000)).toBe(true);
    expect(times.length).toBeLessThan(4 * before);
    expect(slowest).toBeLessThan(before / 2);
    expect(source.pace().concurrency).toBeGreaterThanOrEqual(before);
  });

  test("inside a batch are made again alone", async () => {
    const node = new FakeNode(withoutTimestamps);
    const refused = new Set();
    node.on("eth_getBlockByNumber", ([tag], honest) => {
      if (Number(tag) % 100 !== 50 || refused.has(tag)) return honest();
      refused.add(tag);
      throw new NodeError("exceeded its compute units per second capacity", 429);
    });
    expect((await (await openSource(node)).sync()).values).toEqual(values);
    expect(node.paramsOf("eth_getBlockByNumber").length).toBeLessThan(1_030);
  });

  test("that hang meet a deadline", async () => {
    const node = new FakeNode(chain);
    node.onRequest = () => (node.requests === 4 ? "hang" : undefined);
    const { values: read, elapsedMs } = await (await openSource({ node, timeoutMs: 5_000 })).sync();
    expect(read).toEqual(values);
    expect(Math.round(elapsedMs / 1_000)).toBe(5);
  });

  test("end when the signal aborts or the source closes, and leave no timer", async () => {
    const node = new FakeNode(chain);
    node.onRequest = () => "hang";
    const { source, clock, signal } = await openSource(node);
    const stop = new AbortController();
    const [first, second] = [source.connect(stop.signal), source.connect(signal)];
    await clock.advance(1_000);
    stop.abort(new Error("stopped"));
    await expect(first).rejects.toThrow("stopped");
    await source.close();
    await expect(second).rejects.toThrow(/aborted/);
    await clock.turn();
    expect(clock.pendingTimers()).toBe(0);
  });
});

describe("batches", () => {
  const refusals: [string, number, (node: FakeNode, body: Json[]) => [number, string]][] = [
    ["are not supported", 1, () => [200, errorBody("batch requests are not supported")]],
    ["get a bare 400", 1, () => [400, "Bad Request"]],
    ["get a bare 403", 1, () => [403, "<html>Forbidden</html>"]],
    ["have a stated limit", 10, () => [413, errorBody("Batch of more than 10 requests are not allowed")]],
    ["are too large for Geth", 30, () => [200, '[{"id":1,"error":{"code":-32600,"message":"batch too large"}}]']],
    ["are cut short", 30, (node, body) => [200, JSON.stringify(node.answer(body.slice(0, 30)))]],
  ];
  test.each(refusals)("that %s are learnt", async (_name, limit, refuse) => {
    const node = new FakeNode(withoutTimestamps);
    let refused = 0;
    node.onRequest = (body) => {
      if (!(body.length > limit)) return undefined;
      refused++;
      const [status, text] = refuse(node, body);
      return { status, body: text };
    };
    expect((await (await openSource(node)).sync()).values).toEqual(values);
    expect(refused).toBeLessThan(10);
    expect(node.requests).toBeLessThan(2_200 / limit + 30);
  });

  test("may be answered in any order", async () => {
    const node = new FakeNode(withoutTimestamps);
    node.onRequest = (body) =>
      body.length ? { status: 200, body: JSON.stringify(node.answer(body).reverse()) } : undefined;
    expect((await (await openSource(node)).sync()).values).toEqual(values);
  });
});

describe("connecting", () => {
  test("to a node that is down says so once, and goes on when it is up", async () => {
    const node = new FakeNode(chain);
    node.onRequest = () => "refuse";
    const { source, clock, signal, lines } = await openSource(node);
    const head = source.connect(signal);
    await clock.advance(120_000);
    expect(source.status().waitingFor).toBe("a.test cannot be reached (connection refused).");
    expect(lines.warn).toEqual(["Chain 1: a.test cannot be reached (connection refused); still trying."]);
    expect(node.requests).toBeLessThan(60);
    node.onRequest = () => undefined;
    expect(await clock.run(head, 11_000)).toMatchObject({ number: 999, finalizedBlock: 935 });
    expect(source.status().waitingFor).toBeUndefined();
    expect(lines.info).toEqual(["Chain 1: a.test is answering again."]);
  });

  test("to another chain is fatal, for a fallback too", async () => {
    const other = Object.assign(new FakeNode(chain), { chainId: 5 });
    await expect((await openSource(other)).connect()).rejects.toThrow("Chain 1: a.test serves chain 5.");
    const { sync } = await openSource(new FakeNode(chain), { node: other, role: "fallback" });
    await expect(sync()).rejects.toThrow("Chain 1: b.test serves chain 5.");
  });

  test.each([401, 403])("with a key that gets %d is fatal only if there is no other endpoint", async (status) => {
    const locked = new FakeNode(chain);
    locked.onRequest = () => ({ status, body: "invalid key" });
    await expect((await openSource(locked)).connect()).rejects.toThrow(
      `Chain 1: access was refused: a.test answered HTTP ${status} "invalid key".`,
    );
    const { sync, lines } = await openSource(locked, new FakeNode(chain));
    expect((await sync()).values).toEqual(values);
    expect(lines.warn).toHaveLength(1);
  });

  test.each(["finalized block not found", "finalized is not a supported tag"])(
    "gives no finality on: %s",
    async (text) => {
      const node = new FakeNode(chain);
      node.on("eth_getBlockByNumber", ([tag], honest) => {
        if (tag === "finalized") throw new NodeError(text);
        return honest();
      });
      expect(await (await openSource(node)).connect()).toMatchObject({ number: 999, finalizedBlock: undefined });
    },
  );
});

describe("several endpoints", () => {
  test("are used by role", async () => {
    const [fallback, realtime, sync] = [new FakeNode(chain), new FakeNode(chain), new FakeNode(chain)];
    const opened = await openSource({ node: fallback, role: "fallback" }, { node: realtime, role: "realtime" }, sync);
    expect((await opened.sync()).values).toEqual(values);
    expect(logRanges(fallback)).toEqual([]);
    expect([Math.max(...logRanges(sync)), Math.min(...logRanges(realtime))]).toEqual([935, 936]);
  });

  test.each(["refuse", "hang"] as const)("fail over from one that does %s, and come back to it", async (fault) => {
    const [first, second] = [new FakeNode(chain), new FakeNode(chain)];
    first.onRequest = () => fault;
    const { sync, clock, lines } = await openSource(
      { node: first, maxSpanBlocks: 20 },
      { node: second, role: "fallback" },
    );
    const { values: read, elapsedMs } = await sync();
    expect(read).toEqual(values);
    expect(elapsedMs).toBeLessThan(12_000);
    expect(lines.warn).toEqual([expect.stringMatching(/^Chain 1: a\.test .*; using the other endpoints meanwhile\.$/)]);
    first.onRequest = () => undefined;
    await clock.advance(70_000);
    second.calls.length = 0;
    expect((await sync()).values).toEqual(values);
    expect(logRanges(second)).toEqual([]);
  });

  test.each([
    { status: 402, body: "" },
    { status: 429, body: errorBody("Monthly capacity limit exceeded.", 429) },
  ])("change when a quota is spent, and say so (%#)", async (reply) => {
    const spent = new FakeNode(chain);
    spent.onRequest = () => (spent.requests > 4 ? reply : undefined);
    const { sync, lines } = await openSource({ node: spent, maxSpanBlocks: 20 }, new FakeNode(chain));
    expect((await sync()).values).toEqual(values);
    expect(lines.warn).toEqual([expect.stringContaining("a.test has run out of quota")]);
    expect(spent.requests).toBeLessThan(10);
  });
});

describe("endpoints that hold part of the history", () => {
  /** It has nothing outside its shard, and does not complain. */
  function shard(from: number, to: number) {
    const part = chain.fork(to);
    for (let number = 0; number < from; number++) delete part.blocks[number];
    return new FakeNode(part);
  }
  function announced(from: number, to: number | null) {
    const node = shard(from, to ?? 999);
    node.on("subql_dataInfo", () => ({ desiredChainDataStart: from, desiredChainDataEnd: to }));
    return node;
  }
  function pruned(base: number, message: string) {
    const node = new FakeNode(chain);
    node.onCall = ({ params: [first] }, honest) => {
      if (Number(first?.fromBlock ?? first) < base) throw new NodeError(message);
      return honest();
    };
    return node;
  }
  const PRUNED = "height is not available (requested height: 0, base height: 500)";

  test.each([
    [
      "the config",
      () => [
        { node: shard(450, 999), fromBlock: 450 },
        { node: shard(0, 449), toBlock: 449 },
      ],
    ],
    ["subql_dataInfo", () => [announced(0, 300), announced(600, null), announced(250, 599)]],
    ["an error with a height", () => [pruned(500, PRUNED), new FakeNode(chain)]],
    ["an error without one", () => [pruned(500, "pruned history unavailable"), new FakeNode(chain)]],
    ["nulls", () => [shard(500, 999), new FakeNode(chain)]],
  ])("serve it between them, known from %s", async (_name, endpoints) => {
    expect((await (await openSource(...endpoints())).sync()).values).toEqual(values);
  });

  test("lose nothing when a page's second filter reaches one that lacks only the first blocks", async () => {
    const [full, part] = [new FakeNode(chain), shard(20, 999)];
    const wildcard = select("Paused()", [], { id: 1, wildcard: true });
    part.on("eth_getLogs", (_params, honest) => ((full.onRequest = () => undefined), honest()));
    const { connect, read } = await openSource(full, part);
    await connect();
    for (const selection of [
      [wildcard, select()],
      [select(), wildcard],
    ]) {
      full.onRequest = (body) => (JSON.stringify(body).includes(TOKEN) ? { status: 503, body: "" } : undefined);
      expect((await read(0, 39, 900, selection)).values).toEqual(values.slice(0, 40));
    }
  });

  test.each([
    [
      "blocks 300 to 449.",
      () => [
        { node: shard(450, 999), fromBlock: 450 },
        { node: shard(0, 299), toBlock: 299 },
      ],
    ],
    ["blocks 0 to 19.", () => [announced(20, null)]],
    [`blocks 0 to 499: a.test answered "${PRUNED}".`, () => [pruned(500, PRUNED)]],
    [/block 0|blocks 0 to/, () => [shard(500, 999)]],
  ])("name what none holds: %s", async (stretch, endpoints) => {
    const { connect, read } = await openSource(...endpoints());
    await connect();
    const reading = read(0, 49, 900).then(() => read(50, 349, 900));
    await expect(reading).rejects.toThrow("Chain 1: no endpoint holds ");
    await expect(reading).rejects.toThrow(stretch);
  });
});

test("keys reach the provider, but no log, status or error, even when it echoes them", async () => {
  const url = "https://alice:p%40ssw0rd@a.test/v2/PathKey123?apikey=Query%2BKey";
  const node = new FakeNode(chain);
  const { source, clock, signal, lines, posts } = await openSource({
    node,
    url,
    headers: { "X-Key": "Bearer HeaderKey" },
  });
  const basic = Buffer.from("alice:p@ssw0rd").toString("base64");
  const echo = `${url} pathkey123 Query+Key HeaderKey p@ssw0rd ${basic}`;
  node.onRequest = () => ({ status: 500, body: errorBody(echo) });
  const failure = source.connect(signal).catch((error) => error);
  await clock.advance(30_000);
  const { waitingFor } = source.status();
  node.onRequest = () => ({ status: 401, body: `${"x".repeat(195)}PathKey123 ${echo}` });
  const shown = [inspect(await clock.run(failure), { depth: 9 }), waitingFor, ...Object.values(lines).flat()];
  expect(waitingFor).toContain("a.test answered HTTP 500");
  expect(shown.join("\n")).not.toMatch(new RegExp(`alice|ssw0rd|PathK|Query.{1,3}Key|HeaderKey|${basic}`, "i"));
  expect(posts[0]).toMatchObject({
    url: "https://a.test/v2/PathKey123?apikey=Query%2BKey",
    headers: { authorization: `Basic ${basic}`, "x-key": "Bearer HeaderKey" },
  });
});

describe("a chain with no endpoint", () => {
  async function choose(id: number, missingVariables: string[] = []) {
    const notices: string[] = [];
    const logger = { ...silentLogger, warn: (line: string) => void notices.push(line) };
    const [endpoint] = await chooseEndpoints(id, chainOf([], { id, missingVariables }).source, logger);
    return { url: endpoint!.url, notices };
  }

  test("names the variables that are unset", async () => {
    await expect(choose(1, ["RPC_KEY"])).rejects.toThrow("Chain 1 has no RPC URL, because RPC_KEY is not set.");
  });

  test("gets viem's public one, with a notice", async () => {
    const { url, notices } = await choose(8453);
    expect(url).toBe("https://mainnet.base.org");
    expect(notices).toEqual([expect.stringMatching(/public endpoint https:.*ENVIO_RPC_URL_8453/)]);
  });

  test.each([1337, 31337])("gets only a local one as chain %d", async (id) => {
    expect((await choose(id)).url).toBe("http://127.0.0.1:8545");
  });

  test("is otherwise an error that names the variable", async () => {
    await expect(choose(987_654_321_012)).rejects.toMatchObject({
      hint: expect.stringContaining("ENVIO_RPC_URL_987654321012"),
    });
  });
});
