import { add, appending, describeEngine, put, remove, REORG_DEPTH } from "./harness.js";
import { type Log, ScriptedChain } from "./scripted-chain.js";

// Such a table's rows are not kept by id, so nothing but the database notices that one comes twice.
describeEngine("a table that handlers have only written so far", (harness) => {
  function finalChain(blocks: Log[][]) {
    const chain = new ScriptedChain();
    for (const logs of [...blocks, ...Array.from({ length: REORG_DEPTH }, () => [])]) chain.mine(logs);
    return chain;
  }
  const many = (text: string) => Array.from({ length: 300 }, (_, i) => put(`n${i}`, text));
  const allAre = (text: string) => Object.fromEntries(many(text).map(({ id }) => [id, text]));
  const handlers = { ...appending.handlers, "Token.Add": { handle: appending.handlers["Token.Add"].handle } };

  describe.each([1, 5000])("at batch size %i", (batchSize) => {
    const setupOf = (chain: ScriptedChain) => ({ ...appending, handlers, chains: [chain], project: { batchSize } });

    test("the last write of an id counts", async () => {
      await harness.sync(setupOf(finalChain([[...many("a"), ...many("b")], many("c"), [put("n7", "d")]])));
      expect(await harness.column("Note", "text")).toEqual({ ...allAre("c"), n7: "d" });
    });

    test("the first read or delete sees every write, committed or not", async () => {
      const last = [put("n2", "c"), add("n0", "!"), add("n1", "!"), add("n2", "!"), remove("n3")];
      await harness.sync(setupOf(finalChain([many("a"), [put("n1", "b")], last])));
      const { n3, ...rest } = allAre("a");
      expect(await harness.column("Note", "text")).toEqual({ ...rest, n0: "a!", n1: "b!", n2: "c!" });
    });

    test("a fork brings back the row that an unfinalized block overwrote", async () => {
      const chain = finalChain([[put("n", "first")], [put("n", "final")]]);
      chain.mine([put("n", "forked")]);
      const run = await harness.start(setupOf(chain));
      await run.synced();
      chain.forkAfter(chain.height - 1);
      chain.mine([put("other", "new")]);
      await run.synced();
      expect(await harness.column("Note", "text")).toEqual({ n: "final", other: "new" });
    });
  });
});
