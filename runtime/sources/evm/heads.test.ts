import { expect, test } from "@jest/globals";
import { FakeChain, FakeNode } from "./fake-node.fixture.js";
import { LATENCY_MS, openSource, select } from "./source.fixture.js";

type Opened = Awaited<ReturnType<typeof openSource>>;

/** Mines a block at each interval, and gives how long each took to be seen. */
async function delaysOf(
  { source, clock, signal, connect }: Opened,
  node: FakeNode,
  intervalMs: number,
  announce = () => {},
) {
  let head = await connect();
  const delays = [];
  for (let i = 0; i < 12; i++) {
    const next = source.nextHead(head, signal);
    await clock.advance(intervalMs + 37 * (i % 5));
    node.chain.mine();
    announce();
    const minedAt = clock.now();
    head = await clock.run(next);
    expect(head.number).toBe(node.chain.head);
    delays.push(clock.now() - minedAt);
  }
  return delays;
}

test.each([
  ["on loopback", "http://127.0.0.1:8545", 5_000, 100],
  ["on a fast chain", "https://a.test", 400, 200],
  ["on a slow chain", "https://a.test", 12_000, 1_000],
])("a new block is seen soon %s", async (_name, url, intervalMs, withinMs) => {
  const node = new FakeNode(new FakeChain(5));
  const delays = await delaysOf(await openSource({ node, url }), node, intervalMs);
  expect(Math.max(...delays.slice(6))).toBeLessThanOrEqual(withinMs + LATENCY_MS);
  expect(node.requests).toBeLessThan((1.3 * 12 * (intervalMs + withinMs)) / withinMs);
});

test("a subscription brings a block at once, and polling goes on behind a quiet one", async () => {
  const node = new FakeNode(new FakeChain(5));
  const opened = await openSource({ node, ws: "wss://a.test/ws" });
  const announce = () => opened.sockets.at(-1)!.onMessage('{"method":"eth_subscription","params":{"result":{}}}');
  expect(Math.max(...(await delaysOf(opened, node, 3_000, announce)))).toBeLessThanOrEqual(2 * LATENCY_MS);
  expect(JSON.parse(opened.sockets[0]!.message)).toMatchObject({ method: "eth_subscribe", params: ["newHeads"] });
  expect(Math.max(...(await delaysOf(opened, node, 15_000)))).toBeLessThanOrEqual(1_000 + LATENCY_MS);
  expect(opened.sockets).toHaveLength(2);
});

test("a node that lags now and then never lowers the head", async () => {
  const chain = new FakeChain(20);
  const node = new FakeNode(chain);
  const { source, clock, signal, connect } = await openSource(node);
  const next = source.nextHead(await connect(), signal);
  const lagging = chain.fork(15);
  node.onRequest = () => void (node.chain = node.requests % 3 ? lagging : chain);
  await clock.advance(60_000);
  chain.mine();
  expect((await clock.run(next)).number).toBe(20);
});

test.each([19, 17])("a fork that ends at block %d is reported at once", async (height) => {
  const node = new FakeNode(new FakeChain(20));
  const { source, clock, signal, connect, read } = await openSource(node);
  const known = await connect();
  await read(10, 19, 0);
  node.chain = node.chain.fork(15);
  while (node.chain.head < height) node.chain.mine();
  const head = await clock.run(source.nextHead(known, signal), 1_000);
  expect(head).toMatchObject({ number: height, hash: node.chain.blocks[height]!.header.hash });
});

test("a chain that is rewound gives a short page, and has moved for a range beyond it", async () => {
  const node = new FakeNode(new FakeChain(20));
  const { source, clock, signal, connect } = await openSource(node);
  await connect();
  node.chain = node.chain.fork(12);
  const read = (fromBlock: number) =>
    clock.run(source.read({ fromBlock, toBlock: 19, finalBlock: 0, selection: [select()] }, signal));
  expect(await read(15)).toEqual({ kind: "moved" });
  expect(await read(10)).toMatchObject({ kind: "page", toBlock: 12 });
});

test("an endpoint that answers but has stopped following the chain is left", async () => {
  const [stuck, live] = [new FakeNode(new FakeChain(20)), new FakeNode(new FakeChain(30))];
  const { source, clock, signal, connect, read } = await openSource(stuck, { node: live, role: "fallback" });
  const head = await clock.run(source.nextHead(await connect(), signal), 12_000);
  expect(head.number).toBe(29);
  expect((await read(20, 29, 0)).blocks).toHaveLength(10);
  live.chain.mine();
  expect((await clock.run(source.nextHead(head, signal), 1_100)).number).toBe(30);
});

test.each(["has stopped too", "is down"])("it is left also when the endpoint before it %s", async (trouble) => {
  const [first, stuck] = [new FakeNode(new FakeChain(20)), new FakeNode(new FakeChain(20))];
  if (trouble === "is down") first.onRequest = () => "refuse";
  const { source, clock, signal, connect } = await openSource(first, stuck, new FakeNode(new FakeChain(30)));
  expect((await clock.run(source.nextHead(await connect(), signal), 13_000)).number).toBe(29);
});

test("a chain that has halted costs the other endpoints a few polls, not all", async () => {
  const nodes = [1, 2, 3].map(() => new FakeNode(new FakeChain(20)));
  const { source, clock, signal, connect } = await openSource(...nodes);
  await expect(clock.run(source.nextHead(await connect(), signal), 60_000)).rejects.toThrow("Not done");
  expect(nodes[2]!.requests).toBeGreaterThan(3);
  expect(nodes[2]!.requests).toBeLessThan(nodes[0]!.requests / 5);
});
