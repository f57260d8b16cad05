import { add, appending, describeEngine } from "./harness.js";
import { ScriptedChain } from "./scripted-chain.js";

describeEngine("what PostgreSQL would trip over", (harness) => {
  test("names of 63 bytes work through writes, indexes and a rollback", async () => {
    harness.schemaName = "s".repeat(63);
    const [entity, field] = ["E".repeat(63), "f".repeat(62)];
    const chain = new ScriptedChain();
    const put = (n: number) => chain.mine([{ address: "token", event: "Put", n }]);
    const run = await harness.start({
      schema: `type ${entity} { id: ID!, ${field}1: Int! @index, ${field}2: Int! @index }`,
      chains: [chain],
      handlers: {
        "Token.Put": { handle: ({ n }, db) => db[entity]!.set({ id: "a", [field + 1]: n, [field + 2]: n }) },
      },
    });
    put(1);
    put(2);
    await run.synced();
    await run.store.buildIndexes();
    chain.forkAfter(1);
    chain.mineEmpty(2);
    await run.synced();
    expect(await harness.column(entity, field + 2)).toEqual({ a: 1 });
    const query = "select from pg_indexes where schemaname = $1 and tablename = $2";
    expect(await harness.rows(query, [harness.schemaName, entity])).toHaveLength(3);
  });

  test("the statement that failed is reported, not the aborted transaction, and nothing of the batch stays", async () => {
    const chain = new ScriptedChain();
    const run = await harness.start({ ...appending, chains: [chain] });
    chain.mine([add("a", "1")]);
    await run.synced();
    await harness.rows(`alter table $."Note" add constraint short check (length(text) < 2)`);
    chain.mine([add("b", "1"), add("a", "2")]);
    expect(await run.ended).toMatchObject({ message: expect.stringContaining('violates check constraint "short"') });
    expect(await harness.column("Note", "text")).toEqual({ a: "1" });
  });

  test("raw events may repeat a huge log index, and have no parameters, tuples or NUL", async () => {
    const chain = new ScriptedChain();
    const block = { number: 1, hash: "0x1", timestamp: 10 };
    const event = { chainId: 1, contractName: "Token", eventName: "Odd", srcAddress: "token", logIndex: 0xfffffffc };
    const params = [{}, { xs: [["0x1", [2n ** 256n - 1n]]], text: "a\0b" }];
    chain.mine(params.map((params) => ({ address: "token", event: "Odd", ...event, block, transaction: {}, params })));
    const handle = jest.fn();
    await harness.sync({
      ...appending,
      chains: [chain],
      handlers: { "Token.Odd": { handle } },
      project: { rawEvents: true },
    });
    expect(handle).toHaveBeenCalledTimes(2);
    expect(await harness.rows("select log_index, params from $.raw_events order by serial")).toEqual([
      { log_index: "4294967292", params: {} },
      { log_index: "4294967292", params: { xs: [["0x1", [`${2n ** 256n - 1n}`]]], text: "ab" } },
    ]);
  });
});
