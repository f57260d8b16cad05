import { removeFolders } from "../support/folders.js";
import { describeWithPostgres } from "../support/postgres.js";
import { A, ANNOUNCED, B, LISTED, MOVED, type Stage, startStage } from "./stage.fixture.js";

describeWithPostgres("handlers of the v3 alphas", () => {
  let stage: Stage;
  beforeAll(async () => void (stage = await startStage()));
  afterAll(() => stage.stop().finally(removeFolders));

  const project = (alpha: number, handlers: string) => ({
    "package.json": `{ "type": "module", "dependencies": { "envio": "3.0.0-alpha.${alpha}" } }`,
    "config.yaml": `name: alpha
chains:
${stage.chain}
    contracts:
      - name: Root
        address: ${stage.root.address}
        events: [{ event: "${MOVED}" }, { event: "${ANNOUNCED}" }, { event: "${LISTED}" }]
      - name: Child
        events: [{ event: "${MOVED}" }]
`,
    "schema.graphql": "type Note { id: ID!  text: String! @index }",
    "src/handlers/notes.ts": `
      const record = (id: string, describe = ({ params }) => params.amount) => async ({ event, context }) => {
        const { text } = await context.Note.getOrCreate({ id, text: "" });
        context.Note.set({ id, text: text + describe(event) + "," });
      };
      ${handlers}`,
  });

  test.each([
    [13, 'getWhere.text.eq("10,3,")'],
    [18, 'getWhere({ text: { _eq: "10,3," } })'],
  ])("alpha %i registers on contracts, and has its own getWhere", async (alpha, query) => {
    const handlers = `
      import { Child, indexer, onBlock, Root } from "generated";
      Root.Announced.contractRegister(({ event, context }) => context.addChild(event.params.child));
      Child.Moved.handler(record("child"));
      Root.Moved.handler(record("filtered"), { eventFilters: { from: "${A}", to: "${B}" } });
      Root.Moved.handler(record("off"), { eventFilters: ({ chainId }) => chainId !== 31337 });
      onBlock({ name: "block", chain: 31337 }, async ({ context }) => {
        const [found] = await context.Note.${query};
        if (found) context.Note.set({ id: "block", text: found.id + " " + context.chain.id });
      });
      Root.Listed.handler(async ({ event, context }) => {
        const [found] = await context.Note.${query};
        const states = [context.chain.isLive, indexer.chains[31337].isLive].map((state) => typeof state);
        context.Note.set({ id: "facts", text: [found.id, event.params.terms[0], context.chain.id, ...states].join(" ") });
      });`;
    const { notes } = await stage.indexAll(project(alpha, handlers));
    expect(await notes()).toEqual({
      block: "filtered 31337",
      child: "1,4,",
      filtered: "10,3,",
      facts: "filtered 3 31337 boolean boolean",
    });
  });

  test("the last alphas have v3's indexer in generated, and it knows the contracts registered so far", async () => {
    const handlers = `
      import { indexer } from "generated";
      const { Child } = indexer.chains[31337];
      indexer.contractRegister({ contract: "Root", event: "Announced" }, ({ event, context }) => {
        context.chain.Child.add(event.params.child);
      });
      indexer.onEvent({ contract: "Root", event: "Moved" }, record("known", () => Child.addresses));`;
    const { notes } = await stage.indexAll(project(23, handlers), { restart: true });
    expect(await notes()).toEqual({ known: `,,${stage.child.address},${stage.child.address},` });
  });
});
