import { readSchema } from "../../cli/project/read-schema.fixture.js";
import { catalogOf } from "../../runtime/api/catalog.js";
import { mergeMetadata } from "../../runtime/api/hasura/merge-metadata.js";
import { metadataOf } from "../../runtime/api/hasura/metadata.js";
import { startApi } from "../../runtime/api/start-api.js";
import type { Handler } from "../../runtime/engine/handler.js";
import { silentLogger } from "../../runtime/model/logger.js";
import { readDigest } from "../../runtime/store/digest.js";
import { dropStore } from "../../runtime/store/prepare-store.js";
import { freePort } from "../support/ports.js";
import { add, appending, describeEngine, projectOf, put, remove, type Setup } from "./harness.js";
import { ScriptedChain } from "./scripted-chain.js";

const schema = readSchema(appending.schema, { history: true });
const setupOf = (...chains: ScriptedChain[]): Setup => ({ ...appending, chains, project: { schema } });

function story(): ScriptedChain {
  const chain = new ScriptedChain();
  chain.mine([{ ...put("a", "1"), transaction: { hash: "0xaa" } }, put("b", "1"), put("a", "2")]);
  chain.mineEmpty(20);
  chain.mine([add("a", "3"), remove("b")]);
  chain.mine([add("b", "4")]);
  return chain;
}

describeEngine("history", (harness) => {
  const lines = async (query: string) => (await harness.rows(query)).map((row) => Object.values(row).join(" "));
  const at = (chainId: number, block: number) => lines(`select * from $."Note_at"(${chainId}, ${block}) order by 1, 2`);

  test("every write is kept with its cause, and a reorg takes its own away", async () => {
    const chain = story();
    const run = await harness.start(setupOf(chain));
    await run.synced();
    expect(await Promise.all([0, 1, 21, 22, 23].map((block) => at(1, block)))).toEqual([
      [],
      ["a 2", "b 1"],
      ["a 2", "b 1"],
      ["a 23"],
      ["a 23", "b 4"],
    ]);
    chain.forkAfter(22);
    chain.mine([add("a", "!")]);
    await run.synced();
    const columns = "id, text, _deleted, _chain_id, _block_number, _block_timestamp, _transaction_hash, _log_index";
    expect(await lines(`select ${columns}, _handler from $."Note_history" order by _version`)).toEqual([
      "a 1 false 1 1 20 0xaa 0 Token.Put",
      "b 1 false 1 1 20  1 Token.Put",
      "a 2 false 1 1 20  2 Token.Put",
      "a 23 false 1 22 230  0 Token.Add",
      "b  true 1 22 230  1 Token.Remove",
      "a 23! false 1 23 240  0 Token.Add",
    ]);
    await expect(at(1, 24)).rejects.toThrow("chain 1 is indexed up to block 23, and block 24 is past that");
    await expect(at(2, 1)).rejects.toThrow("chain 2 is not indexed");
    const plan = await lines(`explain select * from $."Note_at"(1, 5) where id = 'a'`);
    expect(plan.join("\n")).toMatch(/Index Cond: \(id = 'a'/);
  });

  test("a handler whose items are of another shape says which transaction they belong to", async () => {
    const chain = new ScriptedChain();
    chain.mine([{ ...put("a", "1"), extrinsic: "0xee" }]);
    const setup = setupOf(chain);
    const trigger = projectOf(setup).contracts[0]!.triggers.find(({ name }) => name === "Put")!;
    const other: Handler = {
      name: "Other",
      subscription: { contract: "Token", trigger, wildcard: false, fromBlock: 0 },
      handle: (_, { entities }) => entities[0]!.set({ id: "b", text: "" }),
      transactionHashOf: (payload) => (payload as { extrinsic: string }).extrinsic,
    };
    await harness.sync({ ...setup, blockHandlers: [other] });
    expect(await harness.column("Note_history", "_transaction_hash")).toEqual({ a: null, b: "0xee" });
  });

  test("rows per chain keep their chain, and other chains count up to the same time", async () => {
    const [one, two] = [new ScriptedChain(1), new ScriptedChain(2 ** 40)] as const;
    for (const text of ["1", "2"]) for (const chain of [one, two]) chain.mine([add("a", text)]);
    const perChain = readSchema(appending.schema, { compat: "3.14.0", perChain: true, history: true });
    await harness.sync({ ...setupOf(one, two), project: { schema: perChain } });
    expect(await at(1, 2)).toEqual([`a 1 ${two.id}`, "a 12 1"]);
    expect((await at(two.id, 1)).sort()).toEqual(["a 1 1", `a 1 ${two.id}`]);
    const digest = readDigest(harness.database.pool, harness.schemaName, { block: 1 });
    await expect(digest).rejects.toThrow("Say which chain's block is meant.");
  });

  test("the digest at a block is that of a run that ends there, and history cannot be switched on the way", async () => {
    const [chain, { database, schemaName }] = [story(), harness];
    await harness.sync(setupOf(chain));
    const past = await readDigest(database.pool, schemaName, { block: 22 });
    expect(past.total).not.toBe((await readDigest(database.pool, schemaName)).total);
    chain.forkAfter(22);
    const plain = { ...appending, chains: [chain] };
    await expect(harness.sync(plain)).rejects.toThrow("save_full_history was true and is now false");
    await harness.sync(plain, { reset: true });
    expect(await readDigest(database.pool, schemaName)).toEqual(past);
    await expect(readDigest(database.pool, schemaName, { block: 1 })).rejects.toThrow("needs history");

    await harness.sync(setupOf(chain), { reset: true });
    await harness.sync(setupOf(chain), { reset: true });
    expect(await lines(`select count(*) from $."Note_history"`)).toEqual(["5"]);
    await dropStore(database, schemaName);
    await harness.rows(`drop schema "${schemaName}" restrict`);
  });

  test("GraphQL has both, with filters, order, paging and aggregates", async () => {
    await harness.sync(setupOf(story()));
    const api = await startApi({
      env: { HASURA_EXTERNAL_PORT: String(await freePort()), ENVIO_HASURA_PUBLIC_AGGREGATE: "Note" },
      database: harness.database,
      logger: silentLogger,
      projectName: "test",
      deployment: { schemaName: harness.schemaName, schema, chainIds: [1] },
    });
    const ask = async (query: string, variables = {}) => {
      const request = { method: "POST", headers: { "content-type": "application/json" } };
      return (await fetch(api.url, { ...request, body: JSON.stringify({ query, variables }) })).json();
    };
    try {
      const query = `query ($args: Note_at_args!) {
        Note_at(args: $args, where: {text: {_neq: ""}}, order_by: {text: asc}, limit: 1, offset: 1) { __typename id text }
        Note_at_aggregate(args: {chain_id: 1, block: 22}) { aggregate { count } }
        Note_history(where: {id: {_eq: "b"}}, order_by: {_version: desc}, limit: 2) { text _deleted _block_number } }`;
      expect(await ask(query, { args: { chain_id: 1, block: 1 } })).toEqual({
        data: {
          Note_at: [{ __typename: "Note", id: "a", text: "2" }],
          Note_at_aggregate: { aggregate: { count: 1 } },
          Note_history: [
            { text: "4", _deleted: false, _block_number: 23 },
            { text: null, _deleted: true, _block_number: 22 },
          ],
        },
      });
      const message = async (args: string) => (await ask(`{ Note_at(args: {${args}}) { id } }`)).errors[0].message;
      expect(await message("chain_id: 1, block: 99")).toContain("indexed up to block 23");
      expect(await message("block: 1")).toBe("Non default arguments cannot be omitted");
    } finally {
      await api.close();
    }
  });
});

test("Hasura tracks the functions while there is history, and keeps the user's own", () => {
  const catalog = (history: boolean) =>
    catalogOf({ schemaName: "s", schema: { ...schema, history }, chainIds: [1] }, { rowLimit: 5, aggregates: [] });
  const ours = { function: { schema: "s", name: "Note_at" }, configuration: { custom_name: "Note_at" } };
  const theirs = { function: { schema: "s", name: "search" } };
  expect(metadataOf(catalog(true)).sources[0]!.functions).toEqual([ours]);
  const before = metadataOf(catalog(false));
  before.sources[0]!.functions = [theirs];
  const on = mergeMetadata(before, catalog(true), "s").metadata;
  expect(on.sources[0]!.functions).toEqual([theirs, ours]);
  expect(on.sources[0]!.tables.map(({ table }) => table.name)).toContain("Note_history");
  expect(mergeMetadata(on, catalog(true), "s").changed).toBe(false);
  expect(mergeMetadata(on, catalog(false), "s").metadata.sources[0]!.functions).toEqual([theirs]);
});

test.each([
  ["type A { id: ID! } type A_history { id: ID! }", 'cannot be named "A_history"'],
  ["type A { id: ID! } type A_at_aggregate { id: ID! }", 'cannot be named "A_at_aggregate"'],
  ["type A { id: ID!, _handler: String }", 'cannot be named "_handler"'],
  [`type ${"A".repeat(56)} { id: ID! }`, "PostgreSQL allows 63 bytes"],
])("history refuses %s", (text, message) => {
  expect(readSchema(text).history).toBeUndefined();
  expect(() => readSchema(text, { history: true })).toThrow(message);
});
