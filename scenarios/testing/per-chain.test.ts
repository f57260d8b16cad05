import { removeFolders } from "../support/folders.js";
import { installedProject, runNode } from "./project.fixture.js";

afterAll(removeFolders);

const HANDLERS = `import { indexer } from "envio";
indexer.onEvent({ contract: "Shop", event: "Sold" }, async ({ context }) => {
  for (const table of [context.Till, context.World]) table.set({ id: "a", sales: ((await table.get("a"))?.sales ?? 0) + 1 });
});`;

const TEST = `import { deepEqual, rejects, throws } from "node:assert/strict";
import { test } from "node:test";
import { createTestIndexer } from "envio";
test("per chain", async () => {
  const indexer = createTestIndexer();
  // @ts-expect-error It needs a chain.
  throws(() => indexer.Till.set({ id: "a", sales: 5 }), /set needs a "chainId"/);
  indexer.Till.set({ id: "a", sales: 5, chainId: 10 });
  deepEqual(await indexer.Till.get("a"), { id: "a", sales: 5, chainId: 10 });

  const simulate = [{ contract: "Shop", event: "Sold" }] as const;
  const { changes } = await indexer.process({ chains: { 1: { simulate }, 10: { simulate } } });
  const rows = [{ id: "a", sales: 1, chainId: 1 }, { id: "a", sales: 6, chainId: 10 }];
  deepEqual(changes.flatMap(({ Till }) => Till?.sets), rows);
  deepEqual(await indexer.Till.getAll(), rows);
  deepEqual(await indexer.Till.getWhere({ id: { _eq: "a" } }), rows);
  deepEqual(await indexer.Till.getWhere({ chainId: { _eq: 10 } }), rows.slice(1));
  await rejects(indexer.Till.get("a"), /on several chains: 1, 10/);
  deepEqual(await indexer.World.getAll(), [{ id: "a", sales: 2 }]);
});`;

test("the test indexer keeps rows per chain, and names each row's chain", async () => {
  const compilerOptions = { strict: true, target: "es2022", module: "node20", types: ["node"], skipLibCheck: true };
  const files = {
    "config.yaml": `name: shop
disable_default_cross_chain: true
contracts: [{ name: Shop, events: [{ event: "Sold()" }] }]
chains: [{ id: 1, start_block: 0 }, { id: 10, start_block: 0 }]`,
    "schema.graphql": "type Till { id: ID! sales: Int! } type World @crossChain { id: ID! sales: Int! }",
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "src/handlers/shop.ts": HANDLERS,
    "shop.test.ts": TEST,
  };
  const folder = await installedProject(files, ["tsx", "typescript-7", "@types"]);
  expect(await runNode(folder, ["node_modules/typescript-7/bin/tsc", "--noEmit"])).toEqual({ code: 0, output: "" });
  const result = await runNode(folder, ["--import", "tsx", "shop.test.ts"]);
  expect(result).toEqual({ code: 0, output: expect.stringContaining("pass 1\n") });
});
