import { removeFolders } from "../support/folders.js";
import { describeWithPostgres } from "../support/postgres.js";
import { A, ANNOUNCED, B, C, LISTED, MOVED, RUNS, type Stage, startStage } from "./stage.fixture.js";

describeWithPostgres("v3 handlers", () => {
  let stage: Stage;
  beforeAll(async () => void (stage = await startStage()));
  afterAll(() => stage.stop().finally(removeFolders));

  const project = () => ({
    "package.json": '{ "type": "module" }',
    "config.yaml": `name: third
chains:
${stage.chain}
    contracts:
      - name: Root
        address: ${stage.root.address}
        events: [{ event: "${MOVED}" }, { event: "${ANNOUNCED}" }, { event: "${LISTED}" }, { event: "Paused()" }]
      - name: Child
        events: [{ event: "${MOVED}" }]
`,
    "schema.graphql": `
      type Account { id: ID!  balance: BigInt! }
      type Note { id: ID!  text: String! }`,
    "src/notes.ts": `
      export const record = (id: string, prefix = "") => async ({ event, context }) => {
        const { text } = await context.Note.getOrCreate({ id, text: "" });
        context.Note.set({ id, text: text + prefix + event.params.amount + "," });
      };`,
    "src/handlers/balances.test.ts": `throw new Error("A test was loaded as a handler.");`,
    "src/handlers/balances.ts": `
      import { indexer, Account } from "envio";
      import { record } from "../notes";

      await new Promise((resolve) => setTimeout(resolve, 10));

      for (const contract of ["Root", "Child"]) {
        indexer.onEvent({ contract, event: "Moved" }, async ({ event: { params }, context }) => {
          for (const [id, amount] of [[params.from, -params.amount], [params.to, params.amount]]) {
            const account: Account = await context.Account.getOrCreate({ id, balance: 0n });
            context.Account.set({ id, balance: account.balance + amount });
          }
        });
      }
      indexer.contractRegister({ contract: "Root", event: "Announced" }, ({ event, context }) => {
        if (context.chain.id === 31337) context.chain.Child.add(event.params.child);
      });
      indexer.onEvent({ contract: "Child", event: "Moved" }, record("order", "first "));`,
    "src/handlers/more/notes.js": `
      import { indexer } from "envio";
      import { record } from "../../notes";

      const moved = { contract: "Root", event: "Moved" };
      indexer.onEvent({ contract: "Child", event: "Moved" }, record("order", "second "));
      indexer.onEvent({ ...moved, where: { params: { to: "${B}" } } }, record("params"));
      indexer.onEvent({ ...moved, where: { block: { number: { _gte: ${stage.half} } } } }, record("block"));
      indexer.onEvent({ ...moved, where: ({ chain }) => chain.id !== 31337 }, record("off"));
      indexer.onEvent(
        { contract: "Child", event: "Moved", wildcard: true, where: ({ chain }) => ({ params: { to: chain.Child.addresses } }) },
        record("to a child"),
      );
      indexer.onEvent(
        { contract: "Root", event: "Listed", where: { params: { tag: "red" } }, fields: { block: ["gasLimit"], transaction: ["from"] } },
        async ({ event: { params, block, transaction, eventName }, context }) => {
          const facts = [eventName, params.ids.reverse(), params.terms.fee, typeof block.gasLimit, transaction.from];
          context.Note.set({ id: "fields", text: facts.join(" ") });
        },
      );
      const { startBlock, Root } = indexer.chains[indexer.chainIds[0]];
      indexer.onEvent({ contract: "Root", event: "Paused" }, async ({ context }) => {
        const note = async (id, filter) =>
          context.Note.set({ id, text: (await context.Account.getWhere(filter)).map((row) => row.balance).join() });
        await note("range", { balance: { _gte: 2n, _lte: 10n } });
        await note("in", { id: { _in: ["${C}", "${A}", "${B}", "${A}"] }, balance: { _lt: 10n } });
        await note("in nothing", { id: { _in: [] } });
        const facts = [indexer.name, startBlock, Root.addresses, context.chain.id, typeof context.chain.isRealtime];
        context.Note.set({ id: "indexer", text: facts.join(" ") });
      });`,
  });

  test.each(RUNS)(
    "a folder of modules with filters, fields and queries gives the same rows %s",
    async (_name, options) => {
      const { table, notes } = await stage.indexAll(project(), options);
      expect(await table("Account")).toEqual([
        { id: A, balance: "-12" },
        { id: B, balance: "10" },
        { id: C, balance: "2" },
      ]);
      expect(await notes()).toEqual({
        order: "first 1,second 1,first 4,second 4,",
        params: "10,3,",
        block: "2,3,",
        "to a child": "7,",
        fields: `Listed 2,1,3 3 bigint ${stage.anvil.accounts[0]}`,
        range: "10,2",
        in: "-12,2",
        "in nothing": "",
        indexer: `third 0 ${stage.root.address} 31337 boolean`,
      });
    },
  );
});
