import type { ReadRequest } from "../../runtime/sources/source.js";
import { describeEngine, type Setup, type TestHandler } from "./harness.js";
import { type Log, ScriptedChain } from "./scripted-chain.js";

/** Appends `block.index` to the row of the emitting address. */
const trace =
  (prefix = ""): TestHandler["handle"] =>
  async ({ address }, { Trace }, { blockNumber, index }) => {
    const id = prefix + address;
    Trace!.set({ id, logs: [...(((await Trace!.get(id))?.logs as string[]) ?? []), `${blockNumber}.${index}`] });
  };
const register: TestHandler["register"] = ({ child }, scope) => scope.addContract("Child", child as string);

const factories = {
  schema: "type Trace { id: ID!, logs: [String!]! }",
  handlers: {
    "Factory.Create": { register, handle: trace() },
    "Child.Create": { register: async (log, scope) => register(log, await scope) },
    "Child.Ping": { handle: trace() },
  },
} satisfies Partial<Setup>;

const create = (address: string, child: string): Log => ({ address, event: "Create", child });
const ping = (address: string): Log => ({ address, event: "Ping" });

describeEngine("dynamic contracts", (harness) => {
  const traces = () => harness.column("Trace", "logs");

  test("a child is indexed from the start of its registering block, and not before", async () => {
    const chain = new ScriptedChain();
    chain.mine([ping("a")]);
    chain.mine([ping("a"), ping("stranger"), create("factory", "a"), ping("a")]);
    await harness.sync({ ...factories, chains: [chain] });
    expect(await traces()).toEqual({ factory: ["2.2"], a: ["2.0", "2.3"] });
  });

  test("ranges that were read ahead without a child are read for it, and a quiet child holds nothing up", async () => {
    const chain = new ScriptedChain();
    chain.mine([create("factory", "a"), create("factory", "quiet")]);
    for (let i = 0; i < 60; i++) chain.mine(i % 15 === 0 ? [ping("a")] : []);
    await harness.sync({ ...factories, chains: [chain] });
    expect((await traces()).a).toEqual(["2.0", "17.0", "32.0", "47.0"]);
  });

  test("pages that were read ahead while they were small wait for room before they grow", async () => {
    const chain = new ScriptedChain();
    chain.mine([create("factory", "a")]);
    for (let i = 0; i < 80; i++) chain.mine([ping("a")]);
    chain.itemBytes = 1000;
    let furthest = 0;
    const handle: TestHandler["handle"] = async (_log, _db, { blockNumber }) => {
      await new Promise((resolve) => setTimeout(resolve, 1));
      const forChild = chain.reads.filter(({ selection }) =>
        selection.every(({ addresses }) => addresses.activeFrom("a")),
      );
      furthest = Math.max(furthest, ...forChild.map(({ toBlock }) => toBlock - blockNumber));
    };
    const handlers = { ...factories.handlers, "Child.Ping": { handle } };
    await harness.sync({
      ...factories,
      handlers,
      chains: [chain],
      limits: { bufferBytes: 5_000 },
      project: { batchSize: 1 },
    });
    expect(furthest).toBeGreaterThan(0);
    expect(furthest).toBeLessThanOrEqual(5 + chain.spanBlocks);
  });

  test("a long range that was read without its children is read again in pieces, once the source asks for those", async () => {
    const chain = new ScriptedChain();
    chain.mine([create("factory", "a")]);
    for (let i = 0; i < 500; i++) chain.mine([ping("a")]);
    chain.spanBlocks = 100;
    const hasChild = ({ selection }: ReadRequest) => selection.some(({ addresses }) => addresses.activeFrom("a"));
    chain.afterRead = (request) => void (hasChild(request) && (chain.spanBlocks = 10));
    await harness.sync({ ...factories, chains: [chain] });
    expect((await traces()).a).toEqual(Array.from({ length: 500 }, (_, i) => `${i + 2}.0`));
    const isLong = ({ fromBlock, toBlock }: ReadRequest) => toBlock - fromBlock >= 10;
    expect(chain.reads.filter(isLong).length).toBeGreaterThan(2);
    expect(chain.reads.filter(isLong).filter(hasChild)).toHaveLength(1);
  });

  test("nested children are found in one batch, and kept over a restart", async () => {
    const chain = new ScriptedChain();
    chain.mine([ping("c"), create("b", "c"), create("a", "b"), create("factory", "a")]);
    await harness.sync({ ...factories, chains: [chain] });
    chain.mine([create("c", "d"), ping("c"), ping("d")]);
    await harness.sync({ ...factories, chains: [chain] });
    expect(await traces()).toEqual({ factory: ["1.3"], c: ["1.0", "2.1"], d: ["2.2"] });
  });

  test("an address that two parents register counts from the earlier block, whichever is found first", async () => {
    const chain = new ScriptedChain();
    chain.mine([create("factory", "a")]);
    chain.mine([create("a", "b")]);
    chain.mine([ping("b")]);
    chain.mine([create("factory", "b"), ping("b")]);
    await harness.sync({ ...factories, chains: [chain] });
    expect((await traces()).b).toEqual(["3.0", "4.1"]);
  });

  test("a wildcard handler and a child's handler each see a log once", async () => {
    const chain = new ScriptedChain();
    chain.mine([create("factory", "a"), create("factory", "a"), ping("a"), ping("stranger")]);
    const handlers = { ...factories.handlers, "ChildAny.Ping": { wildcard: true, handle: trace("any ") } };
    await harness.sync({ ...factories, handlers, chains: [chain] });
    expect(await traces()).toEqual({ factory: ["1.0", "1.1"], a: ["1.2"], "any a": ["1.2"], "any stranger": ["1.3"] });
  });

  test("several factories match alike in the backfill and at the head", async () => {
    const chain = new ScriptedChain();
    chain.mine([create("one", "a"), create("two", "b")]);
    chain.mineEmpty(30);
    const contracts = [
      { contract: "Factory", addresses: ["one", "two"] },
      { contract: "Child", addresses: [] },
    ];
    const run = await harness.start({ ...factories, chains: [chain], chain: { contracts } });
    await run.synced();
    chain.mine([create("two", "c"), ping("a"), ping("b"), ping("c")]);
    await run.synced();
    expect(await traces()).toMatchObject({ a: ["32.1"], b: ["32.2"], c: ["32.3"] });
  });

  test("a child whose registration is forked away is forgotten, also after a restart", async () => {
    const chain = new ScriptedChain();
    chain.mine([create("factory", "a"), ping("a")]);
    const run = await harness.start({ ...factories, chains: [chain] });
    await run.synced();
    chain.forkAfter(0);
    chain.mine([ping("a")]);
    await run.synced();
    await run.stop();
    chain.mine([ping("a")]);
    await harness.sync({ ...factories, chains: [chain] });
    expect(await traces()).toEqual({});
  });

  test("a fork between a page and its children's page mixes nothing", async () => {
    const chain = new ScriptedChain();
    chain.mine([create("factory", "a")]);
    chain.afterRead = () => {
      chain.afterRead = () => {};
      chain.forkAfter(0);
      chain.mine([ping("a"), create("factory", "b"), ping("b")]);
    };
    await harness.sync({ ...factories, chains: [chain] });
    expect(await traces()).toEqual({ factory: ["1.1"], b: ["1.2"] });
  });

  test("200,000 children from one block are registered, stored and read back", async () => {
    const chain = new ScriptedChain();
    chain.mine(Array.from({ length: 200_000 }, (_, i) => create("factory", `child${i}`)));
    const setup = {
      ...factories,
      handlers: { ...factories.handlers, "Factory.Create": { register } },
      chains: [chain],
    };
    await harness.sync(setup);
    chain.mine([ping("child0"), ping("child199999"), ping("child200000")]);
    const { indexer } = await harness.sync(setup);
    expect(await traces()).toEqual({ child0: ["2.0"], child199999: ["2.1"] });
    expect(indexer.status().chains[0]!.addresses).toBe(200_001);
  });

  test("registering a contract that the chain does not list is an error", async () => {
    const chain = new ScriptedChain();
    chain.mine([create("factory", "a")]);
    const run = await harness.start({ ...factories, handlers: { "Factory.Create": { register } }, chains: [chain] });
    expect(await run.ended).toMatchObject({
      message: expect.stringContaining("block 1, log index 0: The contract Child is not listed on chain 1."),
    });
  });
});
