import { readSchema } from "../../cli/project/read-schema.fixture.js";
import { catalogOf } from "../../runtime/api/catalog.js";
import { add, appending, describeEngine, put, remove, REORG_DEPTH, type Setup } from "./harness.js";
import { ScriptedChain } from "./scripted-chain.js";

const perChain = (text: string) => readSchema(text, { compat: "3.14.0", perChain: true });

const setupOf = (chains: ScriptedChain[], schema = appending.schema): Setup => ({
  ...appending,
  chains,
  project: { schema: perChain(schema) },
});

describeEngine("entities per chain", (harness) => {
  const notes = async () =>
    (await harness.rows(`select "chainId", id, text from $."Note" order by 1, 2`)).map((row) =>
      Object.values(row).join(" "),
    );

  test.each(["", "@shared"])("each chain reads, deletes and undoes its own rows only %s", async (directive) => {
    const [one, two] = [new ScriptedChain(1), new ScriptedChain(2 ** 40)] as const;
    const setup = setupOf([one, two], `type Note ${directive} { id: ID!, text: String! }`);
    one.mine([add("a", "x"), add("b", "x")]);
    two.mine([add("a", "y"), add("b", "y")]);
    await harness.sync(setup);
    one.mine([add("a", "1"), remove("b"), put("c", "1")]);
    two.mine([add("a", "2"), put("c", "2")]);
    const run = await harness.start(setup);
    await run.synced();
    const others = [`${two.id} a y2`, `${two.id} b y`, `${two.id} c 2`];
    expect(await notes()).toEqual(["1 a x1", "1 c 1", ...others]);
    one.forkAfter(1);
    one.mine([add("b", "!")]);
    await run.synced();
    await run.stop();
    await harness.sync(setup);
    expect(await notes()).toEqual(["1 a x", "1 b x!", ...others]);
  });

  test.each(["ID", "Int", "BigInt"])("many rows with %s ids are packed, updated and undone by chain", async (type) => {
    const [one, two] = [new ScriptedChain(1), new ScriptedChain(2)] as const;
    const ids = Array.from({ length: 1_200 }, (_, i) => `${i - 600}`);
    const addToAll = (chain: ScriptedChain, text: string) => chain.mine(ids.map((id) => add(id, text)));
    for (const chain of [one, two]) {
      for (const text of ["a", "b", "c"]) addToAll(chain, `${text}${chain.id}`);
      chain.mineEmpty(REORG_DEPTH);
    }
    addToAll(one, "lost");
    const setup = setupOf([one, two], `type Note { id: ${type}!, text: String! }`);
    const limits = { cachedRows: 0, commitRows: 1, maxUnwrittenRows: 1 };
    const run = await harness.start({ ...setup, limits, project: { ...setup.project, batchSize: ids.length } });
    const texts = () => harness.rows(`select text, count(*)::int from $."Note" group by "chainId", 1 order by 1`);
    const each = (...all: string[]) => all.map((text) => ({ text, count: ids.length }));
    await run.synced();
    expect(await texts()).toEqual(each("a1b1c1lost", "a2b2c2"));
    expect(run.load).not.toHaveBeenCalled();
    one.forkAfter(one.height - 1);
    addToAll(one, "d1");
    await run.synced();
    expect(await texts()).toEqual(each("a1b1c1d1", "a2b2c2"));
  });

  test("a query finds the chain's own rows, in memory and in the store, and @crossChain rows are shared", async () => {
    const [one, two] = [new ScriptedChain(1), new ScriptedChain(2)] as const;
    const setup = setupOf([one, two], `${appending.schema} type Total @crossChain { id: ID!, found: Int! }`);
    setup.handlers = {
      ...appending.handlers,
      "Token.Count": {
        async handle(_log, { Note, Total }) {
          const found = await Note!.find([{ property: "text", operator: "eq", value: "x" }]);
          Total!.set({ id: "all", found: Number((await Total!.get("all"))?.found ?? 0) + found.length });
        },
      },
    };
    const count = { address: "token", event: "Count" };
    one.mine([...Array.from({ length: 300 }, (_, i) => put(`${i}`, "x")), count]);
    two.mine([put("0", "x"), count]);
    await harness.sync(setup);
    two.mine([count]);
    await harness.sync(setup);
    expect(await harness.rows(`select * from $."Total"`)).toEqual([{ id: "all", found: 302 }]);
  });

  test("rows that all chains shared are not taken for one chain's", async () => {
    const chains = [new ScriptedChain(1)];
    await harness.sync({ ...appending, chains });
    await expect(harness.sync(setupOf(chains))).rejects.toThrow("entity Note: column chainId is new");
  });
});

test("the chain is part of the key in the API, and of relations between such tables", () => {
  const schema = perChain(`
    type Hub @crossChain { id: ID! pools: [Pool!]! @derivedFrom(field: "hub") }
    type Pool { id: ID! hub: Hub! swaps: [Swap!]! @derivedFrom(field: "pool") }
    type Swap { id: ID! pool: Pool! }`);
  const { tables } = catalogOf(
    { schemaName: "public", schema, chainIds: [1] },
    { rowLimit: undefined, aggregates: [] },
  );
  const joins = tables.flatMap(({ relationships }) =>
    relationships.map(({ name, mapping }) => `${name}: ${mapping.map(({ local, remote }) => `${local}=${remote}`)}`),
  );
  expect(joins).toEqual([
    "pools: id=hub_id",
    "hub: hub_id=id",
    "swaps: id=pool_id,chainId=chainId",
    "pool: pool_id=id,chainId=chainId",
  ]);
  expect(tables.slice(0, 2).map(({ primaryKey }) => primaryKey)).toEqual([["id"], ["id", "chainId"]]);
});

test.each([
  ["type A { id: ID! chainId: Int! }", "Sluice adds the column chainId itself"],
  ["type A { id: ID! } type B @crossChain { id: ID! a: A }", "cannot tell which chain's A it means"],
])("%s is refused", (text, message) => expect(() => perChain(text)).toThrow(message));
