import { removeFolders } from "../support/folders.js";
import { installedProject, runNode } from "./project.fixture.js";

afterAll(removeFolders);

test("a test's partial rows and made-up addresses pass, but a handler still cannot drop a field", async () => {
  const folder = await installedProject({
    "config.yaml": `name: loose
address_format: lowercase
chains:
  - id: 1
    start_block: 0
    contracts: [{ name: Hub, events: [{ event: "Counted(address by, bool keeps)" }] }]`,
    "schema.graphql": "type Tally { id: ID!  count: Int!  label: String! }",
    "src/handlers/tally.js": `const { indexer } = require("envio");
      const counted = { contract: "Hub", event: "Counted" };
      indexer.contractRegister(counted, ({ event, context }) => context.chain.Hub.add(event.params.by));
      indexer.onEvent(counted, async ({ event, context }) => {
        const tally = await context.Tally.get("main");
        context.Tally.set({ ...(event.params.keeps && tally), id: "main", count: (tally?.count ?? 0) + 1 });
      });`,
    "run.js": `const { createTestIndexer } = require("envio");
      async function outcome(row, keeps) {
        const indexer = createTestIndexer();
        if (row) indexer.Tally.set({ id: "main", ...row });
        await indexer.process({ chains: { 1: { simulate: [{ contract: "Hub", event: "Counted", params: { by: "0xAB", keeps } }] } } });
        return [(await indexer.Tally.get("main")).count, ...indexer.chains[1].Hub.addresses].join();
      }
      (async () => {
        for (const [row, keeps] of [[{ count: 4 }, true], [{ count: 4, label: "a" }, false], [undefined, true]])
          console.log(await outcome(row, keeps).catch((error) => /the field .*/.exec(error.message)[0]));
      })();`,
  });
  const refused = 'the field "label" must be a string, not undefined.\n';
  expect(await runNode(folder, ["run.js"])).toEqual({ code: 0, output: `5,0xab\n${refused}${refused}` });
});

test("under Vitest, a test's spies do not reach the handlers of Envio 3.2, even if it imports them", async () => {
  const files = {
    "package.json": '{ "type": "module" }',
    "config.yaml": `name: apart
compat: 3.2.0
chains: [{ id: 1, start_block: 0, contracts: [{ name: Hub, events: [{ event: "Counted()" }] }] }]`,
    "schema.graphql": "type Tally { id: ID!  count: Int! }",
    "src/step.ts": "export const step = (): number => 1;",
    "src/handlers/tally.ts": `import { indexer } from "envio";
      import { step } from "../step";
      indexer.onEvent({ contract: "Hub", event: "Counted" }, async ({ context }) => {
        const { count } = await context.Tally.getOrCreate({ id: "main", count: 0 });
        context.Tally.set({ id: "main", count: count + step() });
      });`,
    "tally.test.ts": `import { createTestIndexer } from "envio";
      import { expect, it, vi } from "vitest";
      import * as steps from "./src/step";
      import "./src/handlers/tally";
      it("counts once, by the real step", { timeout: 60_000 }, async () => {
        vi.spyOn(steps, "step").mockReturnValue(100);
        const indexer = createTestIndexer();
        await indexer.process({ chains: { 1: { simulate: [{ contract: "Hub", event: "Counted" }] } } });
        expect(await indexer.Tally.getAll()).toEqual([{ id: "main", count: 1 }]);
      });`,
  };
  const result = await runNode(await installedProject(files, ["vitest"]), ["node_modules/vitest/vitest.mjs", "run"]);
  expect(result).toEqual({ code: 0, output: expect.stringMatching(/Tests +1 passed/) });
});
