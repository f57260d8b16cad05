import { systemClock } from "../../runtime/model/clock.js";
import { eventually } from "../support/wait.js";
import { add, appending, describeEngine, REORG_DEPTH, type Setup } from "./harness.js";
import { ScriptedChain } from "./scripted-chain.js";

describeEngine("failures and bounds", (harness) => {
  const notes = () => harness.column("Note", "text");
  const withHandler = (name: string, handler: Setup["handlers"][string]) => ({
    ...appending,
    handlers: { ...appending.handlers, [name]: handler },
  });

  test("a throw keeps the batches before it and nothing of its own block, and a restart goes on from there", async () => {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1")]);
    chain.mine([add("a", "2"), add("b", "2"), { address: "token", event: "Fail" }]);
    let isBroken = true;
    const handle = () => {
      if (isBroken) throw new Error("boom");
    };
    const setup = { ...withHandler("Token.Fail", { handle }), chains: [chain], project: { batchSize: 1 } };
    expect(await (await harness.start(setup)).ended).toMatchObject({
      message: "The handler of Token.Fail failed at chain 1, block 2, log index 2: boom",
      at: expect.stringMatching(/^failures\.test\.ts:\d+:\d+$/),
    });
    expect(await notes()).toEqual({ a: "1" });
    isBroken = false;
    await harness.sync(setup);
    expect(await notes()).toEqual({ a: "12", b: "2" });
  });

  test("a stop does not wait for a handler that hangs, and keeps none of its writes", async () => {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1"), { address: "token", event: "Hang" }]);
    const handle = jest.fn(() => new Promise(() => {}));
    const run = await harness.start({ ...withHandler("Token.Hang", { handle }), chains: [chain] });
    await eventually(() => expect(handle).toHaveBeenCalled());
    expect(await run.stop()).toBeUndefined();
    expect(await notes()).toEqual({});
  });

  test("a database that crashes and comes back loses nothing and repeats nothing", async () => {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1")]);
    const run = await harness.start({ ...appending, chains: [chain] });
    await run.synced();
    await harness.postgres.crash();
    chain.mine([add("a", "2")]);
    await eventually(() => expect(run.indexer.status().chains[0]!.waitingFor).toMatch(/^The database could not/));
    await harness.postgres.start();
    chain.mine([add("a", "3")]);
    await run.synced();
    expect(await notes()).toEqual({ a: "123" });
  });

  test.each([
    ["a full disk", "raise exception 'No space left on device' using errcode = 'disk_full'", "No space left on device"],
    ["a dropped connection", "perform pg_terminate_backend(pg_backend_pid())", "terminating connection"],
  ])(
    "%s in mid-commit is retried from committed state, and the first error is the one shown",
    async (_, action, text) => {
      const chain = new ScriptedChain();
      const run = await harness.start({ ...appending, chains: [chain] });
      chain.mine([add("a", "1")]);
      await run.synced();
      // Progress is written after the rows, and a sequence counts whether or not its transaction commits.
      await harness.rows(`create sequence $.tries;
      create function $.fail() returns trigger language plpgsql as $f$ begin
        if nextval('$.tries') <= 2 then ${action}; end if; return new;
      end $f$;
      create trigger fail before update on $.sluice_chains for each row execute function $.fail()`);
      chain.mine([add("a", "2")]);
      await run.synced();
      expect(await notes()).toEqual({ a: "12" });
      expect(run.warnings).toEqual([expect.stringContaining(text), expect.stringContaining(text)]);
    },
  );

  test("a failed load never reaches a handler, which might take it for a missing row", async () => {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1")]);
    const caught = jest.fn();
    const setup = {
      ...withHandler("Token.Try", { handle: (_, { Note }) => Note!.get("a").catch(caught) }),
      chains: [chain],
    };
    await harness.sync(setup);
    const run = await harness.start(setup);
    await run.synced();
    await harness.rows(`alter table $."Note" drop column text`);
    chain.mine([{ address: "token", event: "Try" }]);
    expect(await run.ended).toMatchObject({
      message: expect.stringMatching(/could not load rows of Note: column .* does not exist/),
    });
    expect(caught).not.toHaveBeenCalled();
  });

  test("of two writers only the later commits, and the earlier stops and says why", async () => {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1")]);
    const first = await harness.start({ ...appending, chains: [chain] });
    await first.synced();
    const second = await harness.start({ ...appending, chains: [chain] });
    chain.mine([add("a", "2")]);
    expect(await first.ended).toMatchObject({ message: expect.stringContaining("Another process has taken over") });
    await second.synced();
    expect(await notes()).toEqual({ a: "12" });
  });

  test("fetching stops when the buffer is full, by size", async () => {
    const chain = new ScriptedChain();
    for (let i = 0; i < 1000; i++) chain.mine([{ address: "token", event: "Slow" }]);
    chain.itemBytes = 1000;
    let furthest = 0;
    const handle = async (_log: unknown, _db: unknown, { blockNumber }: { blockNumber: number }) => {
      await new Promise(setImmediate);
      furthest = Math.max(furthest, chain.reads.at(-1)!.toBlock - blockNumber);
    };
    const limits = { bufferBytes: 50_000 };
    await harness.sync({
      ...withHandler("Token.Slow", { handle }),
      chains: [chain],
      limits,
      project: { batchSize: 1 },
    });
    expect(furthest).toBeGreaterThanOrEqual(40);
    expect(furthest).toBeLessThanOrEqual(50 + 3 * chain.spanBlocks);
  });

  test("a block of 200,000 events is handled and stored", async () => {
    const chain = new ScriptedChain();
    chain.mine(Array.from({ length: 200_000 }, (_, i) => ({ address: "token", event: "Put", id: `${i}`, text: "" })));
    await harness.sync({ ...appending, chains: [chain] });
    expect(await harness.rows(`select count(*)::int from $."Note"`)).toEqual([{ count: 200_000 }]);
  });

  test("an end block in the future is waited for, and nothing after it is handled", async () => {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1")]);
    const run = await harness.start({ ...appending, chains: [chain], chain: { endBlock: 3 } });
    await run.synced();
    for (const text of "234") chain.mine([add("a", text)]);
    await eventually(() => expect(run.indexer.status().chains[0]).toMatchObject({ progressBlock: 3, sourceBlock: 4 }));
    expect(await notes()).toEqual({ a: "123" });
  });

  test("a block lag keeps the last blocks back", async () => {
    const chain = new ScriptedChain();
    for (const text of "12345") chain.mine([add("a", text)]);
    const run = await harness.start({ ...appending, chains: [chain], chain: { blockLag: 2 } });
    await eventually(() => expect(run.indexer.status().chains[0]).toMatchObject({ progressBlock: 3, isReady: true }));
    expect(await notes()).toEqual({ a: "123" });
  });

  test("in unordered mode a dead chain holds up no other, and says what it waits for", async () => {
    const [dead, live] = [new ScriptedChain(1), new ScriptedChain(2)];
    dead.isDown = true;
    live.mine([add("a", "1")]);
    const run = await harness.start({ ...appending, chains: [dead, live] });
    await run.synced([live]);
    expect(await notes()).toEqual({ a: "1" });
    expect(run.indexer.status().chains[0]).toMatchObject({ isReady: false, waitingFor: "It is down." });
  });

  test("a chain that has halted says so", async () => {
    const chain = new ScriptedChain();
    chain.mineEmpty(3);
    const run = await harness.start({ ...appending, chains: [chain] });
    await run.synced();
    const waitingAfter = (ms: number) => {
      const now = jest.spyOn(systemClock, "now").mockReturnValue(Date.now() + ms);
      const { waitingFor } = run.indexer.status().chains[0]!;
      now.mockRestore();
      return waitingFor;
    };
    expect([0, 121_000].map(waitingAfter)).toEqual([undefined, "No block has followed 3 for over two minutes."]);
  });

  test("a backfill is not stalled by a chain that has halted", async () => {
    const chain = new ScriptedChain();
    chain.mineEmpty(500);
    chain.afterRead = () => (chain.isDown = true);
    const run = await harness.start({ ...appending, chains: [chain] });
    await eventually(() => expect(chain.isDown).toBe(true));
    const status = jest.spyOn(chain, "status").mockReturnValue({ ...chain.status(), waitingFor: undefined });
    const now = jest.spyOn(systemClock, "now").mockReturnValue(Date.now() + 121_000);
    const { waitingFor } = run.indexer.status().chains[0]!;
    for (const spy of [status, now]) spy.mockRestore();
    expect(waitingFor).toBeUndefined();
  });

  test("a dense chain that waits for a sparse one in ordered mode stops reading, and goes on after it", async () => {
    const [dense, sparse] = [new ScriptedChain(1), new ScriptedChain(2)];
    const expected: string[] = [];
    for (let block = 1; block <= 200; block++) {
      dense.mine(Array.from({ length: 50 }, () => ({ address: "token", event: "Seen" })));
      sparse.mine(block % 70 === 0 ? [{ address: "token", event: "Seen" }] : []);
      expected.push(...Array(50).fill(`1 ${block}`), ...(block % 70 === 0 ? [`2 ${block}`] : []));
    }
    sparse.isDown = true;
    const seen: string[] = [];
    const run = await harness.start({
      ...withHandler("Token.Seen", { handle: (_log, _db, at) => void seen.push(`${at.chainId} ${at.blockNumber}`) }),
      chains: [dense, sparse],
      project: { ordering: "ordered", batchSize: 100 },
    });
    await eventually(async () =>
      expect(await harness.rows(`select from $._meta where "bufferBlock" > 10`)).toHaveLength(1),
    );
    expect(dense.reads.at(-1)!.toBlock).toBeLessThan(100);
    sparse.recover();
    await run.synced([dense]);
    expect(seen).toEqual(expected);
  });

  test("ordered mode goes by time, then chain id, whichever chain answers first", async () => {
    const [a, b] = [new ScriptedChain(1), new ScriptedChain(2)];
    [20, 30, 30, 50].forEach((time, i) => a.mine([add("row", `a${i} `)], time));
    [15, 30, 40].forEach((time, i) => b.mine([add("row", `b${i} `)], time));
    for (const chain of [a, b]) chain.mine([], 100);
    for (const late of [a, b]) {
      late.isDown = true;
      const run = await harness.start(
        { ...appending, chains: [b, a], project: { ordering: "ordered" } },
        { reset: true },
      );
      await eventually(() => expect(run.indexer.status().chains.some(({ bufferBlock }) => bufferBlock > 0)).toBe(true));
      late.recover();
      await run.synced();
      expect(await notes()).toEqual({ row: "b0 a0 a1 a2 b1 b2 a3 " });
      await run.stop();
    }
  });

  test("in ordered mode a chain that has yet to reach its start block holds up only later events", async () => {
    const [a, b] = [new ScriptedChain(1), new ScriptedChain(2)];
    b.mineEmpty(20);
    a.mineEmpty(24);
    a.mine([add("row", "a0 ")], 260);
    a.mine([add("row", "a1 ")], 400);
    a.mineEmpty(REORG_DEPTH);
    const run = await harness.start({
      ...appending,
      chains: [a, b],
      chain: { startBlock: 25 },
      project: { ordering: "ordered" },
    });
    b.mine([], 300);
    await eventually(async () => expect(await notes()).toEqual({ row: "a0 " }));
    b.forkAfter(20);
    b.mineEmpty(4);
    b.mine([add("row", "b0 ")], 255);
    b.mine([], 1_000);
    await eventually(async () => expect(await notes()).toEqual({ row: "b0 a0 a1 " }));
    await run.stop();
  });

  test("a node whose chain is shorter than the stored one is waited for, and said to be", async () => {
    const chain = new ScriptedChain();
    chain.mineEmpty(50);
    await harness.sync({ ...appending, chains: [chain] });
    const run = await harness.start({ ...appending, chains: [new ScriptedChain()] });
    await eventually(() =>
      expect(run.indexer.status().chains[0]!.waitingFor).toMatch(/head is block 0, below the indexed block 50/),
    );
  });
});
