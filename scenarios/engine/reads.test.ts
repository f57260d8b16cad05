import type { Row } from "../../runtime/model/row.js";
import { add, appending, describeEngine, type Setup } from "./harness.js";
import { ScriptedChain } from "./scripted-chain.js";

type Tables = Parameters<NonNullable<Setup["handlers"][string]["handle"]>>[1];

describeEngine("reads in handlers", (harness) => {
  const schema = "type Pet { id: ID!, owner: String @index, age: Int! @index, tags: [String!] }";

  /** Runs each step as the handler of one block, each in a new run, so that what it reads is only in the database. */
  async function steps(...callbacks: ((db: Tables) => unknown)[]) {
    const chain = new ScriptedChain();
    for (const callback of callbacks) {
      chain.mine([{ address: "token", event: "Step" }]);
      await harness.sync({ schema, chains: [chain], handlers: { "Token.Step": { handle: (_, db) => callback(db) } } });
    }
    expect.hasAssertions();
  }
  const ids = (rows: Row[]) => rows.map(({ id }) => id);

  test("a query sees unwritten changes, and a row that stops matching leaves it", () =>
    steps(
      ({ Pet }) => ["a", "b", "c"].forEach((id) => Pet!.set({ id, owner: "ann", age: 1 })),
      async ({ Pet }) => {
        const anns = async () => ids(await Pet!.find([{ property: "owner", operator: "eq", value: "ann" }]));
        Pet!.set({ id: "a", owner: "bob", age: 1 });
        expect(await anns()).toEqual(["b", "c"]);
        Pet!.delete("b");
        Pet!.set({ id: "B", owner: "ann", age: 1 });
        Pet!.set({ id: "c", age: 1 });
        expect(await anns()).toEqual(["B"]);
        expect(ids(await Pet!.find([{ property: "owner", operator: "eq", value: null }]))).toEqual(["c"]);
      },
    ));

  test("text is compared and ordered bytewise, in memory and in a database that sorts otherwise", () => {
    const names = ["B", "Z", "a", "é", "\uffff", "😀"];
    const check = async ({ Pet }: Tables) => {
      expect(ids(await Pet!.find([{ property: "owner", operator: "gt", value: "B" }]))).toEqual(names.slice(1));
      expect(ids(await Pet!.find([{ property: "owner", operator: "lte", value: "\uffff" }]))).toEqual(
        names.slice(0, 5),
      );
    };
    return steps(
      (db) => (names.toReversed().forEach((id) => db.Pet!.set({ id, owner: id, age: 1 })), check(db)),
      check,
    );
  });

  test("changing a row that was read or written changes nothing else", () =>
    steps(async ({ Pet }) => {
      const given = { id: "a", age: 1, tags: ["x"] };
      Pet!.set(given);
      given.tags.push("given");
      const first = await Pet!.get("a");
      (first!.tags as string[]).push("read");
      Pet!.set({ ...(await Pet!.get("a")), age: 2 });
      expect(first).toEqual({ id: "a", age: 1, tags: ["x", "read"] });
      expect(await Pet!.get("a")).toEqual({ id: "a", age: 2, tags: ["x"] });
    }));

  test("a read answers for the moment of the call, although it has to wait", () =>
    steps(
      ({ Pet }) => Pet!.set({ id: "a", age: 1 }),
      async ({ Pet }) => {
        const reads = Promise.all([Pet!.get("a"), Pet!.find([{ property: "age", operator: "lt", value: 5 }])]);
        Pet!.set({ id: "a", age: 9 });
        Pet!.set({ id: "b", age: 2 });
        expect(await reads).toEqual([{ id: "a", age: 1 }, [{ id: "a", age: 1 }]]);
        expect(await Pet!.get("a")).toEqual({ id: "a", age: 9 });
      },
    ));

  test("a batch costs one query per entity and round, however many events it has", async () => {
    const chain = new ScriptedChain();
    const logs = (event: string) => Array.from({ length: 500 }, (_, i) => ({ address: "token", event, id: `${i}` }));
    let friendsSeen = 0;
    const setup: Setup = {
      schema: "type Owner { id: ID!, friend: String! } type Pet { id: ID!, owner: String! @index }",
      chains: [chain],
      handlers: {
        "Token.Make": {
          handle({ id }, { Owner, Pet }) {
            Owner!.set({ id, friend: `friend${id}` });
            Owner!.set({ id: `friend${id}`, friend: id });
            Pet!.set({ id, owner: `friend${id}` });
          },
        },
        "Token.Visit": {
          preload: true,
          async handle({ id }, { Owner, Pet }) {
            const owner = await Owner!.get(id as string);
            const query = [{ property: "owner", operator: "eq", value: owner!.friend }] as const;
            const [friend, pets, stray] = await Promise.all([
              Owner!.get(owner!.friend as string),
              Pet!.find(query),
              Pet!.get(`stray${id}`),
            ]);
            if (friend && pets.length === 1 && !stray) friendsSeen++;
          },
        },
      },
    };
    chain.mine(logs("Make"));
    await harness.sync(setup);
    chain.mine(logs("Visit"));
    const { load } = await harness.sync(setup);
    expect(friendsSeen).toBe(2 * 500);
    const calls = load.mock.calls.map(([entity, ids, queries]) => [entity, ids.length, queries.length]);
    expect(calls).toEqual([
      [0, 500, 0],
      [0, 500, 0],
      [1, 500, 500],
    ]);
  });

  test("while a table is wholly in memory, packed or not, nothing is loaded, and a tiny cache gives the same rows", async () => {
    const chain = new ScriptedChain();
    for (let i = 0; i < 100; i++) chain.mine([add(`${i % 17}`, `${i},`), add(`${i % 5}`, "-")]);
    const { load } = await harness.sync({ ...appending, chains: [chain] });
    const expected = await harness.column("Note", "text");
    expect(load).not.toHaveBeenCalled();
    for (const [packedBytes, loads] of [
      [0, true],
      [320, true],
      [100_000, false],
    ] as const) {
      const limits = { cachedRows: 2, packedBytes, commitRows: 1, maxUnwrittenRows: 3 };
      const tiny = await harness.sync(
        { ...appending, chains: [chain], limits, project: { batchSize: 3 } },
        { reset: true },
      );
      expect(tiny.load.mock.calls.length > 0).toBe(loads);
      expect(await harness.column("Note", "text")).toEqual(expected);
    }
  });

  test("queries that find nothing count against the cache's size too", async () => {
    const chain = new ScriptedChain();
    const setup: Setup = {
      schema,
      chains: [chain],
      limits: { cachedRows: 3 },
      project: { batchSize: 1 },
      handlers: {
        "Token.Make": { handle: (_, { Pet }) => Pet!.set({ id: "a", age: 1 }) },
        "Token.Ask": { handle: ({ value }, { Pet }) => Pet!.find([{ property: "owner", operator: "eq", value }]) },
      },
    };
    chain.mine([{ address: "token", event: "Make" }]);
    await harness.sync(setup);
    for (const value of "aabcda") chain.mine([{ address: "token", event: "Ask", value }]);
    const { load } = await harness.sync(setup);
    expect(load.mock.calls.map(([, , queries]) => queries[0]?.[0]?.value).join("")).toBe("abcda");
  });

  test("a shared entity is read afresh for each batch, and only changed columns are written or undone", async () => {
    const chain = new ScriptedChain();
    const seen: unknown[] = [];
    const run = await harness.start({
      schema: "type Nft @shared { id: ID!, owner: String!, image: String }",
      chains: [chain],
      handlers: {
        "Token.Move": {
          async handle({ owner, meanwhile }, { Nft }) {
            const nft = await Nft!.get("1");
            seen.push(nft?.image);
            if (meanwhile) await harness.rows(`update $."Nft" set image = $1`, [meanwhile]);
            Nft!.set({ ...nft, id: "1", owner });
          },
        },
      },
    });
    const nfts = () => harness.rows(`select owner, image from $."Nft"`);
    chain.mine([{ address: "token", event: "Move", owner: "ann" }]);
    await run.synced();
    await harness.rows(`update $."Nft" set image = 'first'`);
    chain.mine([{ address: "token", event: "Move", owner: "bob", meanwhile: "second" }]);
    await run.synced();
    expect(seen).toEqual([undefined, "first"]);
    expect(await nfts()).toEqual([{ owner: "bob", image: "second" }]);
    chain.forkAfter(1);
    chain.mine();
    await run.synced();
    expect(await nfts()).toEqual([{ owner: "ann", image: "second" }]);
  });
});
