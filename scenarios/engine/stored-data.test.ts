import { readCommitCount } from "../../runtime/store/commits.js";
import { dropStore, prepareStore } from "../../runtime/store/prepare-store.js";
import { readStoredStatus } from "../../runtime/store/stored-status.js";
import { eventually } from "../support/wait.js";
import { add, appending, describeEngine, projectOf, type Setup } from "./harness.js";
import { ScriptedChain } from "./scripted-chain.js";

describeEngine("stored data", (harness) => {
  const prepare = (setup: Setup, reset = false) =>
    prepareStore(harness.database, harness.schemaName, projectOf(setup), { reset });
  const notes = () => harness.column("Note", "text");
  const relations = async (kinds: string) => {
    const query =
      "select relname from pg_class where relnamespace = $1::regnamespace and relkind::text = any($2) order by relname";
    return (await harness.rows(query, [`"${harness.schemaName}"`, [...kinds]])).map(({ relname }) => relname);
  };

  async function indexed(): Promise<Setup> {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1")]);
    const setup = { ...appending, chains: [chain] };
    await harness.sync(setup);
    return setup;
  }

  test("an edit that the rows do not fit is refused with all that differs, and changes nothing", async () => {
    const setup = await indexed();
    const before = await readCommitCount(harness.database.pool, harness.schemaName);
    const edited = {
      schema: "type Note { id: ID!, text: Int!, more: [String!] } type Other { id: ID! }",
      chains: [...setup.chains, new ScriptedChain(2)],
      handlers: { "Token.Add": {}, "Token.Put": {}, "Vault.Open": {} },
      chain: { startBlock: 1 },
    };
    await expect(prepare(edited)).rejects.toThrow(
      [
        "The stored data does not fit this project:",
        "entity Note: column text was String! and is now Int!",
        "entity Note: column more is new",
        "entity Other is new",
        "contract Token: event Remove is gone",
        "contract Vault is new",
        "chain 1: start_block was 0 and is now 1",
        "chain 1: contract Vault is new",
        "chain 2 is new",
      ].join("\n  - "),
    );
    await expect(prepare({ ...setup, chain: { endBlock: 0 } })).rejects.toThrow(
      "end_block is now 0, but it is indexed up to 1",
    );
    expect(await readCommitCount(harness.database.pool, harness.schemaName)).toBe(before);
    expect(await notes()).toEqual({ a: "1" });
  });

  test("indexes and a later end block change in place", async () => {
    const setup = await indexed();
    const run = await harness.start({
      ...setup,
      schema: "type Note { id: ID!, text: String! @index }",
      chain: { endBlock: 9 },
    });
    await eventually(async () => expect(await relations("i")).toContain("Note_text"));
    expect(await harness.rows(`select "endBlock" from $._meta`)).toEqual([{ endBlock: 9 }]);
    await run.stop();
    await prepare(setup);
    expect(await relations("i")).not.toContain("Note_text");
    expect(await notes()).toEqual({ a: "1" });
  });

  test("another program's tables under our names are refused, also for a reset", async () => {
    await harness.rows(
      `create schema "${harness.schemaName}"; create table $."Note" (id text); create table $.raw_events ()`,
    );
    await harness.rows(`insert into $."Note" values ('theirs')`);
    for (const reset of [false, true]) {
      await expect(prepare({ ...appending, chains: [] }, reset)).rejects.toMatchObject({
        message: expect.stringContaining("did not create, under names that it needs: Note, raw_events."),
        hint: expect.stringContaining("ENVIO_PG_SCHEMA"),
      });
    }
    expect(await relations("rv")).toEqual(["Note", "raw_events"]);
    expect(await harness.rows(`select id from $."Note"`)).toEqual([{ id: "theirs" }]);
  });

  test("a user's tables and views survive a reset, and a view that is in the way is named", async () => {
    const setup = await indexed();
    await harness.rows(`create table $.mine as select 1 as n; create view $.texts as select text from $."Note"`);
    await prepare(setup, true);
    expect(await harness.rows("select * from $.texts")).toEqual([]);
    await expect(prepare({ ...setup, schema: "type Note { id: ID! }" }, true)).rejects.toThrow(
      /view .*texts depends on table/,
    );
    await harness.rows("drop view $.texts");
    await dropStore(harness.database, harness.schemaName);
    expect(await relations("rv")).toEqual(["mine"]);
  });

  test("data of a later format is refused, even by a reset", async () => {
    const setup = await indexed();
    await harness.rows("update $.sluice_state set format_version = 99");
    await expect(prepare(setup, true)).rejects.toThrow("The stored data has format 99");
  });

  test("progress shows in Envio's views and to other processes", async () => {
    await indexed();
    expect(await harness.rows("select * from $._meta")).toEqual([
      expect.objectContaining({ chainId: 1, progressBlock: 1, firstEventBlock: 1, eventsProcessed: 1, isReady: true }),
    ]);
    expect(await harness.rows("select * from $.chain_metadata")).toEqual([
      expect.objectContaining({ chain_id: 1, latest_processed_block: 1, block_height: 1, num_events_processed: 1 }),
    ]);
    expect((await readStoredStatus(harness.database.pool, harness.schemaName)).chains).toEqual([
      expect.objectContaining({ chainId: 1, progressBlock: 1, addresses: 1, isReady: true }),
    ]);
  });
});
