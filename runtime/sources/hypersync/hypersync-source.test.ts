import { address, FakeChain, FakeNode, transfer } from "../evm/fake-node.fixture.js";
import { countingChain, eventOf, openSource, openSourceWith, select, TRANSFER_EVENT } from "../evm/source.fixture.js";
import { API_TOKEN, HyperSyncStandIn } from "./stand-in.fixture.js";

const URL = "https://1.hypersync.xyz";

async function open(
  chain: FakeChain,
  { role = undefined as "fallback" | "realtime" | undefined, token = API_TOKEN } = {},
) {
  const server = new HyperSyncStandIn(() => chain.blocks);
  const node = new FakeNode(chain);
  const extra = { settings: { hypersync: { url: URL, token: token || undefined } }, serve: server.serve };
  return { server, node, ...(await openSourceWith(extra, ...(role ? [{ node, role }] : []))) };
}

describe("reading", () => {
  test.each([Infinity, 700, 3])("gives the RPC source's items, at %d blocks an answer", async (blocksPerAnswer) => {
    const chain = new FakeChain(blocksPerAnswer > 3 ? 2_500 : 90, (n) =>
      n % 7 === 3 ? [transfer(n), transfer(n, { token: address(9), to: address(n % 2) })] : [],
    );
    const fields = {
      block: ["gasUsed"],
      transaction: ["hash", "from", "value", "gasUsed", "effectiveGasPrice"],
    } as const;
    const filters = [{ to: { values: [address(1)], contractAddresses: false } }];
    const selection = [
      select(eventOf(TRANSFER_EVENT, { fields })),
      select(TRANSFER_EVENT, [], { id: 1, wildcard: true, filters }),
    ];
    const { server, sync } = await open(chain);
    server.blocksPerAnswer = blocksPerAnswer;
    const finalBlock = chain.head - 20;
    const { items, pages, blocks } = await sync({ selection, finalBlock });
    const byRpc = await (await openSource(new FakeNode(chain))).sync({ selection, finalBlock });
    expect(items.length).toBeGreaterThan(15);
    expect(items).toEqual(byRpc.items);
    expect(blocks.slice(-20)).toEqual(byRpc.blocks.slice(-20));
    pages.slice(1).forEach((page, i) => expect(page.blocks[0]!.parentHash).toBe(pages[i]!.blocks.at(-1)!.hash));
  });

  test("an empty selection gives blocks and no items", async () => {
    const { items, blocks } = await (await open(countingChain(5).chain)).sync({ selection: [] });
    expect([items.length, blocks.length]).toEqual([0, 5]);
  });

  test("the rollback guard catches a fork between a page's queries", async () => {
    const logsAt = (value: number) => (n: number) => (n === 950 ? [transfer(value)] : []);
    const chain = new FakeChain(1_000, logsAt(1));
    const other = chain.fork(900);
    while (other.head < 999) other.mine(logsAt(2)(other.head + 1));
    const { server, connect, read } = await open(chain);
    await connect();
    server.onRequest = () => void (server.queries.some((query) => query.logs) && (server.blocks = () => other.blocks));
    const { values, blocks } = await read(0, 999, 999);
    expect([values, blocks.at(-1)!.hash]).toEqual([[2], other.blocks[999]!.header.hash]);
  });

  test("a replica that lags is waited for, and is not taken for a shorter chain", async () => {
    const { chain } = countingChain(30);
    const { server, source, clock, signal, connect } = await open(chain);
    const head = await connect();
    const until = clock.now() + 1_000;
    server.blocks = () => (clock.now() < until ? chain.blocks.slice(0, 25) : chain.blocks);
    const next = source.nextHead(head, signal);
    expect(await clock.run(source.blocks([30, 29], signal))).toMatchObject([undefined, { hash: head.hash }]);
    chain.mine();
    expect((await clock.run(next)).number).toBe(30);
  });

  test("a query or an answer that is too large is made smaller", async () => {
    const { chain, values } = countingChain(40);
    const { server, sync } = await open(chain);
    server.onRequest = (request) => {
      if (request.body.length > 5_000) return { status: 413, body: "" };
      const query = JSON.parse(request.body || "{}");
      if (query.logs && query.to_block - query.from_block > 10) Object.assign(request, { maxBytes: 1 });
      return undefined;
    };
    const addresses = Array.from({ length: 3_000 }, (_, i) => address(0x1000 + i));
    expect((await sync({ selection: [select(TRANSFER_EVENT, addresses)] })).values).toEqual(values);
  });
});

describe("failures", () => {
  const { chain, values } = countingChain(50);

  test.each([
    ["a dropped connection", "drop"],
    ["no answer", "hang"],
    ["a gateway's error", { status: 502, body: "<html>" }],
    ["a cut reply", { status: 200, body: '{"data":[' }],
    ["a reply with no rows", { status: 200, body: '{"next_block":50}' }],
  ] as const)("%s is retried", async (_name, reply) => {
    const { server, sync, lines } = await open(chain);
    let count = 0;
    server.onRequest = ({ body }) => (body !== "" && count++ % 3 === 0 ? reply : undefined);
    expect((await sync()).values).toEqual(values);
    expect(lines.warn).toEqual([]);
  });

  test("the rate limit's window is waited out, with no request in it", async () => {
    const { server, clock, sync, lines } = await open(chain);
    const times: number[] = [];
    server.onRequest = () =>
      times.push(clock.now()) === 1 ? { status: 429, body: "", rateLimitReset: "40" } : undefined;
    expect((await sync()).values).toEqual(values);
    expect(times[1]! - times[0]!).toBeGreaterThanOrEqual(40_000);
    expect(lines.warn).toEqual([
      "Chain 1: HyperSync (1.hypersync.xyz) answered HTTP 429, which is its rate limit. Waiting for it.",
    ]);
  });

  test("a refused token stops the indexer, and is not shown", async () => {
    await expect((await open(chain, { token: "wrong-token" })).connect()).rejects.toMatchObject({
      message: 'Chain 1: HyperSync (1.hypersync.xyz) answered HTTP 401 "bad ***".',
      hint: expect.stringContaining("Check ENVIO_API_TOKEN"),
    });
  });

  test("a field that the server lacks is named", async () => {
    const selection = [select(eventOf(TRANSFER_EVENT, { fields: { block: ["stateRoot"], transaction: [] } }))];
    await expect((await open(chain)).sync({ selection })).rejects.toThrow('does not give the field "stateRoot"');
  });

  test("another chain's server is refused", async () => {
    const { server, connect } = await open(chain);
    server.chainId = 10;
    await expect(connect()).rejects.toThrow("Chain 1: HyperSync (1.hypersync.xyz) serves chain 10.");
  });
});

describe("with RPC endpoints", () => {
  const { chain, values } = countingChain(600);

  test("a fallback is not asked while HyperSync works", async () => {
    const { node, sync } = await open(chain, { role: "fallback" });
    expect([(await sync()).values, node.requests]).toEqual([values, 0]);
  });

  test("a fallback stands in, never sees the token, and hands back", async () => {
    const { server, node, clock, posts, lines, sync } = await open(chain, { role: "fallback" });
    server.onRequest = () => ({ status: 503, body: `no ${API_TOKEN}` });
    expect((await sync()).values).toEqual(values);
    expect(lines.warn).toEqual([expect.stringContaining("RPC stands in")]);
    expect(JSON.stringify([lines, posts.filter(({ url }) => !url.startsWith(URL))])).not.toContain(API_TOKEN);

    server.onRequest = () => undefined;
    await clock.advance(30_000);
    node.requests = 0;
    expect([(await sync()).values, node.requests]).toEqual([values, 0]);
  });

  test.each(["down", "on another chain"])(
    "a fallback that is %s does not keep HyperSync from returning",
    async (how) => {
      const { server, node, clock, sync } = await open(chain, { role: "fallback" });
      const until = clock.now() + 100_000;
      server.onRequest = () => (clock.now() < until ? "drop" : undefined);
      if (how === "down") node.onRequest = () => "refuse";
      else node.chainId = 5;
      expect((await sync()).values).toEqual(values);
    },
  );

  test("a refused token leaves the chain to RPC", async () => {
    const { sync, lines } = await open(chain, { role: "fallback", token: "wrong-token" });
    expect((await sync()).values).toEqual(values);
    expect(lines.warn).toEqual([expect.stringContaining("Check ENVIO_API_TOKEN. The chain is read by RPC")]);
  });

  test("a server that has stopped following the chain is passed over", async () => {
    const { server, source, clock, signal, connect, read } = await open(chain, { role: "fallback" });
    server.blocks = () => chain.blocks.slice(0, 590);
    expect((await clock.run(source.nextHead(await connect(), signal))).number).toBe(599);
    expect((await read(590, 599, 400)).values).toEqual(values.slice(590));
  });

  test("a realtime endpoint serves the head, and HyperSync the history", async () => {
    const { server, node, sync } = await open(chain, { role: "realtime" });
    server.blocks = () => chain.blocks.slice(0, 590);
    expect((await sync()).values).toEqual(values);
    expect(Math.min(...node.paramsOf("eth_getLogs").map(({ fromBlock }) => Number(fromBlock)))).toBe(536);
  });

  test("with no token the chain is read by RPC, and one line says so", async () => {
    const { sync, lines, posts } = await open(chain, { role: "fallback", token: "" });
    expect((await sync()).values).toEqual(values);
    expect(lines.warn).toEqual(["Chain 1 is read by RPC. To use HyperSync, set ENVIO_API_TOKEN."]);
    expect(posts.filter(({ url }) => url.startsWith(URL))).toEqual([]);
  });
});
