import { keccak256, toHex } from "viem";
import { removeFolders } from "../support/folders.js";
import { describeWithPostgres } from "../support/postgres.js";
import { A, ANNOUNCED, B, C, LISTED, MOVED, RUNS, type Stage, startStage } from "./stage.fixture.js";

describeWithPostgres("v2 handlers", () => {
  let stage: Stage;
  beforeAll(async () => void (stage = await startStage()));
  afterAll(() => stage.stop().finally(removeFolders));

  const project = (handlers: string, settings = "") => ({
    "config.yaml": `name: v2
${settings}
networks:
${stage.chain}
    contracts:
      - name: Root
        address: ${stage.root.address}
        handler: handlers.ts
        events: [{ event: "${MOVED}" }, { event: "${ANNOUNCED}" }, { event: "${LISTED}" }, { event: "Paused()" }]
      - name: Child
        handler: handlers.ts
        events: [{ event: "${MOVED}" }]
      - name: Anyone
        handler: handlers.ts
        events: [{ event: "${MOVED}" }]
`,
    "schema.graphql": `
      type Account { id: ID!  balance: BigInt! @index  role: String! @index }
      type Note { id: ID!  text: String! }`,
    "handlers.ts": `import { Root, Child, Anyone, Account, BigDecimal } from "generated";\n${handlers}`,
  });

  test.each(RUNS)("loaders, reads and writes give the same rows %s", async (_name, options) => {
    const { table, notes, output } = await stage.indexAll(
      project(`
        const move = {
          loader: ({ event: { params }, context }) => {
            context.log.info("loading " + params.amount + ";");
            return Promise.all([context.Account.get(params.from), context.Account.get(params.to)]);
          },
          handler: async ({ event: { params }, context: { Account: { set } }, loaderReturn: [from, to] }) => {
            const sender: Account = { id: params.from, role: "sender", balance: (from?.balance ?? 0n) - params.amount };
            set(sender);
            set({ id: params.to, role: "receiver", balance: (to?.balance ?? 0n) + params.amount });
          },
        };
        Root.Moved.handlerWithLoader(move);
        Child.Moved.handlerWithLoader(move);
        Root.Announced.contractRegister(async ({ event, context: { addChild } }) => {
          await new Promise((resolve) => setTimeout(resolve, 5));
          addChild(event.params.child);
        });
        Root.Listed.handlerWithLoader({
          loader: async ({ event }) => event.params.ids.pop(),
          handler: async ({ event: { params }, context, loaderReturn }) => {
            context.Note.set({ id: params.tag, text: [loaderReturn, params.ids, params.terms].join(" ") });
          },
          eventFilters: { tag: "red" },
        });
        Root.Paused.handler(async ({ event, context }) => {
          const { getWhere, getOrCreate, getOrThrow, deleteUnsafe } = context.Account;
          const note = (id, rows) => context.Note.set({ id, text: rows.map((row) => row.balance).join() });
          note("eq", await getWhere.role.eq("receiver"));
          note("gt", await getWhere.balance.gt(2n));
          note("lt", await getWhere.balance.lt(10n));
          const fresh = (id, balance) => getOrCreate({ id, balance, role: "new" });
          note("created", await Promise.all([fresh("${A}", 0n), fresh("new", 1n), fresh("new", 2n)]));
          deleteUnsafe((await getOrThrow("${C}")).id);
          context.Note.set({ id: "missing", text: await getOrThrow("${C}").catch((error) => error.message) });
          const facts = [event.params, context.isPreload, typeof context.chains[31337].isReady, new BigDecimal(1).div(4)];
          context.Note.set({ id: "facts", text: facts.map(String).join() });
          context.log.warn({ nested: { big: 1n } });
        });`),
      options,
    );
    expect(await table("Account")).toMatchObject([
      { id: A, balance: "-12" },
      { id: B, balance: "10" },
      { id: "new", balance: "1" },
    ]);
    expect(await notes()).toEqual({
      [keccak256(toHex("red"))]: "2 3,1 3,true",
      eq: "-12,10",
      gt: "10",
      lt: "-12,2",
      created: "-12,1,1",
      missing: `There is no Account with the id '${C}'.`,
      facts: "undefined,false,boolean,0.25",
    });
    expect(output.match(/loading \d+;/g)).toEqual([10, 5, 1, 2, 3, 4].map((amount) => `loading ${amount};`));
    expect(output).toContain("{ nested: { big: 1n } }");
  });

  const COUNTING = `
    Root.Moved.handler(async ({ event, context }) => {
      console.log("ran " + event.params.amount + (context.isPreload ? " ahead" : "") + ";");
      const seen = context.Note.getOrThrow("never", "Not there.").catch(() => {});
      const sum = await context.Note.getOrCreate({ id: "sum", text: "" });
      await seen;
      if (context.isPreload) throw new Error("Dropped.");
      context.Note.set({ id: "sum", text: sum.text + event.params.amount + "," });
    });`;

  test("a plain handler runs exactly once", async () => {
    const { output, notes } = await stage.indexAll(project(COUNTING), { restart: true });
    expect(output.match(/ran .*;/g)).toEqual(["ran 10;", "ran 5;", "ran 2;", "ran 3;"]);
    expect(await notes()).toEqual({ sum: "10,5,2,3," });
  });

  test("with preload_handlers it also runs ahead, and that run's writes and errors are dropped", async () => {
    const { output, notes } = await stage.indexAll(project(COUNTING, "preload_handlers: true"), { restart: true });
    expect(output.match(/ran .*;/g)?.slice(-4)).toEqual(["ran 2 ahead;", "ran 3 ahead;", "ran 2;", "ran 3;"]);
    expect(await notes()).toEqual({ sum: "10,5,2,3," });
  });

  test("wildcards and filters, static and computed from a contract's growing addresses", async () => {
    const { notes } = await stage.indexAll(
      project(`
        const record = (id) => async ({ event, context }) => {
          const { text } = await context.Note.getOrCreate({ id, text: "" });
          context.Note.set({ id, text: text + event.params.amount + "," });
        };
        Root.Announced.contractRegister(({ event, context }) => context.addChild(event.params.child));
        Root.Moved.handler(record("either"), { eventFilters: [{ from: "${A}", to: "${C}" }, { to: ["${A}"] }] });
        Anyone.Moved.handler(record("anywhere"), { wildcard: true, eventFilters: { to: "${B}" } });
        Child.Moved.handler(record("to a child"), {
          wildcard: true,
          eventFilters: ({ chainId, addresses }) =>
            chainId === 31337 ? { to: [...addresses.map((one) => one.toLowerCase()), "${C}"] } : [],
        });
        Root.Listed.handler(record("never"), { eventFilters: () => [] });`),
    );
    expect(await notes()).toEqual({ either: "5,2,", anywhere: "10,9,3,", "to a child": "5,1,7," });
  });

  test.each([
    [
      "a write in a loader",
      `Root.Paused.handlerWithLoader({ handler: async () => {},
        loader: async ({ context }) => context.Note.set({ id: "1", text: "" }) });`,
      /handlers\.ts:3:\d+: .*A loader cannot write, but this one calls Note\.set/,
    ],
    [
      "a context that outlives its handler",
      `let kept; Root.Announced.handler(async ({ context }) => void (kept = context.Note));
      Root.Paused.handler(async () => kept.set({ id: "1", text: "" }));`,
      /handlers\.ts:3:\d+: .*The context was used after its handler had finished/,
    ],
    [
      "a row that has to exist",
      `Root.Paused.handler(async ({ context }) => {
        await context.Note.getOrThrow("1", "No first note."); });`,
      /handlers\.ts:3:\d+: .*No first note\./,
    ],
  ])("%s stops the indexer at the user's line", async (_name, handlers, message) => {
    const { code, output } = await stage.index(project(handlers));
    expect(output).toMatch(message);
    expect(code).toBe(1);
  });
});
