import { eventually } from "../support/wait.js";
import { add, appending, describeEngine, put, remove, REORG_DEPTH } from "./harness.js";
import { ScriptedChain } from "./scripted-chain.js";

describeEngine("reorgs", (harness) => {
  const notes = () => harness.column("Note", "text");
  const count = async (table: string) => Number((await harness.rows(`select count(*) from $.${table}`))[0].count);

  test("rows older than the window return to their old values, whether they were read, overwritten or deleted", async () => {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1"), add("b", "1"), add("c", "1")]);
    chain.mineEmpty(30);
    await harness.sync({ ...appending, chains: [chain] });
    const run = await harness.start({ ...appending, chains: [chain] });
    chain.mine([add("a", "2"), put("b", "2"), remove("c"), add("d", "2")]);
    await run.synced();
    expect(await notes()).toEqual({ a: "12", b: "2", d: "2" });

    chain.forkAfter(31);
    chain.mine([add("e", "3")]);
    await run.synced();
    expect(await notes()).toEqual({ a: "1", b: "1", c: "1", e: "3" });
    expect(await harness.rows(`select "eventsProcessed" from $._meta`)).toEqual([{ eventsProcessed: 4 }]);
  });

  test("rows that a backfill has only set are committed before the first undo data, and are returned to", async () => {
    const chain = new ScriptedChain();
    for (const id of ["a", "b", "c"]) chain.mine([put(id, "final")]);
    chain.mineEmpty(REORG_DEPTH);
    chain.mine([put("b", "lost"), remove("c"), put("d", "lost")]);
    const limits = { commitIntervalMs: 60_000 };
    const run = await harness.start({ ...appending, chains: [chain], limits, project: { batchSize: 1 } });
    await run.synced();
    const withUndo = run.commit.mock.calls.map(([commit]) => commit).filter(({ undo }) => undo.length > 0);
    const sent = withUndo.flatMap(({ entities }) =>
      entities.flatMap(({ inserts, updates }) => [...inserts, ...updates]),
    );
    expect(sent.map(({ text }) => text)).toEqual(["lost", "lost"]);
    expect(run.load.mock.calls.flatMap(([, ids]) => ids)).toEqual(["b", "c", "d"]);
    chain.forkAfter(chain.height - 1);
    chain.mineEmpty(2);
    await run.synced();
    expect(await harness.column("Note", "text")).toEqual({ a: "final", b: "final", c: "final" });
  });

  test("a fork of blocks with no events is followed once", async () => {
    const chain = new ScriptedChain();
    chain.mineEmpty(20);
    const run = await harness.start({ ...appending, chains: [chain] });
    await run.synced();
    chain.forkAfter(17);
    chain.mine([add("a", "1")]);
    chain.mineEmpty(3);
    await run.synced();
    expect(await notes()).toEqual({ a: "1" });
    expect([...run.indexer.counters.reorgs]).toEqual([[1, 1]]);
  });

  test("a chain that only gets shorter loses the rows of its lost blocks", async () => {
    const chain = new ScriptedChain();
    for (const text of "123") chain.mine([add("a", text)]);
    const run = await harness.start({ ...appending, chains: [chain] });
    await run.synced();
    chain.forkAfter(1);
    chain.recover();
    await eventually(async () => expect(await notes()).toEqual({ a: "1" }));
  });

  test("another chain's events on the same row count exactly once, even from final blocks", async () => {
    const [a, b] = [new ScriptedChain(1), new ScriptedChain(2)];
    a.mine([add("row", "A")]);
    const run = await harness.start({ ...appending, chains: [a, b] });
    await run.synced();
    b.mine([add("row", "B")]);
    b.mineEmpty(3 * REORG_DEPTH);
    await run.synced();
    expect(await notes()).toEqual({ row: "AB" });

    a.forkAfter(0);
    a.mineEmpty(2);
    await run.synced();
    expect(await notes()).toEqual({ row: "B" });
  });

  test("in ordered mode, a replacement with an earlier time gets in before the other chain's events", async () => {
    const [a, b] = [new ScriptedChain(1), new ScriptedChain(2)];
    a.mine([add("row", "A")], 100);
    a.mine([], 200);
    b.mine([], 150);
    const run = await harness.start({ ...appending, chains: [a, b], project: { ordering: "ordered" } });
    await run.synced();
    expect(await notes()).toEqual({ row: "A" });

    b.forkAfter(0);
    b.mine([add("row", "B")], 90);
    b.mine([], 160);
    await eventually(async () => expect(await notes()).toEqual({ row: "BA" }));
  });

  test("every version of a row that changes during its own write can be returned to", async () => {
    const chain = new ScriptedChain();
    for (const text of "12345678") chain.mine([add("a", text)]);
    const run = await harness.start({
      ...appending,
      chains: [chain],
      project: { batchSize: 1 },
      limits: { commitRows: 1 },
    });
    await run.synced();
    for (const ancestor of [7, 4, 3, 1]) {
      chain.forkAfter(ancestor);
      chain.mine();
      await run.synced();
      expect(await notes()).toEqual({ a: "12345678".slice(0, ancestor) });
    }
  });

  test("a fork while stopped is found, also when the blocks have become final since", async () => {
    const chain = new ScriptedChain();
    for (const text of "123") chain.mine([add("a", text)]);
    await harness.sync({ ...appending, chains: [chain] });
    chain.forkAfter(1);
    chain.mine([add("a", "x")]);
    chain.mineEmpty(5 * REORG_DEPTH);
    await harness.sync({ ...appending, chains: [chain] });
    expect(await notes()).toEqual({ a: "1x" });
  });

  test("a fork below the window stops the indexer and leaves the rows", async () => {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1")]);
    chain.mineEmpty(30);
    const run = await harness.start({ ...appending, chains: [chain] });
    await run.synced();
    chain.forkAfter(0);
    chain.mine([add("a", "x")]);
    chain.mineEmpty(31);
    expect(await run.ended).toMatchObject({
      message: "Chain 1: block 21 has been replaced, and it is too old to be undone.",
    });
    expect(await notes()).toEqual({ a: "1" });
  });

  test("so does one that falls between two pages, of which the first ends in a null round", async () => {
    const chain = new ScriptedChain();
    chain.mineEmpty(7);
    chain.mine([add("a", "old")]);
    chain.mineNullRound();
    chain.mineEmpty(20);
    chain.afterRead = () => {
      chain.afterRead = () => {};
      chain.forkAfter(7);
      chain.mineEmpty(25);
    };
    const run = await harness.start({ ...appending, chains: [chain] });
    await expect(run.synced()).rejects.toThrow("block 8 has been replaced");
  });

  test("a page that is all null rounds does not make the blocks of a lost fork final", async () => {
    const chain = Object.assign(new ScriptedChain(), { spanBlocks: 1 });
    chain.mine([add("a", "old")]);
    const run = await harness.start({ ...appending, chains: [chain] });
    await run.synced();
    chain.forkAfter(0);
    chain.mine([add("a", "new")]);
    chain.mineNullRound();
    chain.mineEmpty(20);
    await run.synced();
    expect(await harness.column("Note", "text")).toEqual({ a: "new" });
  });

  test("the window is as deep as the chain's setting", async () => {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1")]);
    chain.mineEmpty(300);
    const run = await harness.start({ ...appending, chains: [chain], chain: { reorgDepth: 400 } });
    await run.synced();
    chain.forkAfter(0);
    chain.mineEmpty(302);
    await run.synced();
    expect(await notes()).toEqual({});
  });

  test("with rollbacks off, a fork is a warning and no undo data is kept", async () => {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1")]);
    const run = await harness.start({ ...appending, chains: [chain], project: { rollbackOnReorg: false } });
    await run.synced();
    chain.forkAfter(0);
    chain.mine();
    chain.mine([add("a", "2")]);
    await run.synced();
    expect(await notes()).toEqual({ a: "12" });
    expect(run.warnings).toEqual([expect.stringContaining("rollback_on_reorg is off")]);
    expect(await count("sluice_undo")).toBe(0);
  });

  test("blocks that arrive while the backfill meets the head are handled once each", async () => {
    const chain = new ScriptedChain();
    const mineNext = () => chain.mine([add("a", `${chain.height + 1},`)]);
    for (let i = 0; i < 60; i++) mineNext();
    chain.afterRead = () => chain.height < 100 && mineNext();
    const run = await harness.start({ ...appending, chains: [chain] });
    await eventually(() => expect(chain.height).toBe(100));
    await run.synced();
    expect(await notes()).toEqual({ a: Array.from({ length: 100 }, (_, i) => `${i + 1},`).join("") });
  });

  test("undo data and hashes go once their blocks are final", async () => {
    const chain = new ScriptedChain();
    for (let i = 0; i < 50; i++) chain.mine([add("a", ".")]);
    const run = await harness.start({ ...appending, chains: [chain] });
    await run.synced();
    expect(await count("sluice_undo")).toBe(REORG_DEPTH);
    chain.mineEmpty(REORG_DEPTH);
    await run.synced();
    await eventually(async () => expect(await count("sluice_undo")).toBe(0));
    expect(await count("sluice_blocks")).toBe(REORG_DEPTH + 1);
  });

  test("a backfill beside a live chain keeps one undo row per batch for a row, not one per block", async () => {
    const [live, behind] = [new ScriptedChain(1), new ScriptedChain(2)];
    live.mine([add("live", ".")]);
    for (let i = 0; i < 2000; i++) behind.mine([add("behind", ".")]);
    behind.spanBlocks = 500;
    behind.isDown = true;
    const run = await harness.start({ ...appending, chains: [live, behind] });
    await run.synced([live]);
    behind.recover();
    await run.synced();
    expect(await count("sluice_undo")).toBeLessThanOrEqual(1 + 4 + REORG_DEPTH);
  });

  test("readers never see half a rollback", async () => {
    const chain = new ScriptedChain();
    const ids = Array.from({ length: 300 }, (_, i) => `row${i}`);
    chain.mine(ids.map((id) => add(id, "1")));
    const run = await harness.start({ ...appending, chains: [chain] });
    await run.synced();
    const seen = new Set<string>();
    let isDone = false;
    const reader = (async () => {
      const query = `select format('%s rows, %s texts', count(*), count(distinct text)) as shape from $."Note"`;
      while (!isDone) seen.add((await harness.rows(query))[0].shape);
    })();
    for (const text of "23456") {
      chain.forkAfter(1);
      chain.mine([...ids.map((id) => add(id, text)), ...ids.map((id) => add(`new ${id}`, `1${text}`))]);
      await run.synced();
    }
    isDone = true;
    await reader;
    expect(run.indexer.counters.rollbacks).toBe(4);
    expect(["300 rows, 1 texts", "600 rows, 1 texts"]).toEqual(expect.arrayContaining([...seen]));
  });
});
