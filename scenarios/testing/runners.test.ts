import { removeFolders } from "../support/folders.js";
import { installedProject, runNode } from "./project.fixture.js";

afterAll(removeFolders);

const HANDLER = `async ({ event, context }) => {
  if (event.params.amount === 13n) throw new Error("unlucky");
  const till = await context.Till.getOrCreate({ id: "main", total: 0n });
  context.Till.set({ ...till, total: till.total + event.params.amount * prices.rate() });
}`;

const DIALECTS = {
  v2: {
    key: "compat: 2.32.0\nnetworks",
    handlers: `import { Shop } from "generated";\nimport * as prices from "./prices";\nShop.Sold.handler(${HANDLER});`,
    totalOf: `import { TestHelpers } from "generated";
      async function totalOf(...amounts: bigint[]) {
        const events = amounts.map((amount) => TestHelpers.Shop.Sold.createMockEvent({ amount }));
        return (await TestHelpers.MockDb.createMockDb().processEvents(events)).entities.Till.get("main")?.total;
      }`,
  },
  v3: {
    key: "chains",
    handlers: `import { indexer } from "envio";\nimport * as prices from "./prices";\nindexer.onEvent({ contract: "Shop", event: "Sold" }, ${HANDLER});`,
    totalOf: `import { createTestIndexer } from "envio";
      async function totalOf(...amounts: bigint[]) {
        const indexer = createTestIndexer();
        const simulate = amounts.map((amount) => ({ contract: "Shop", event: "Sold", params: { amount } }) as const);
        await indexer.process({ chains: { 1: { simulate } } });
        return (await indexer.Till.get("main"))?.total;
      }`,
  },
};

/** Each makes the rate 10 in its own way, and fakes the timers if it can. */
const RUNNERS = {
  mocha: {
    args: ["node_modules/mocha/bin/mocha.js", "--require", "ts-node/register/transpile-only", "shop.test.ts"],
    setup: `require("./src/prices").rate = () => 10n;`,
    passed: /2 passing/,
  },
  vitest: {
    args: ["node_modules/vitest/vitest.mjs", "run"],
    setup: `import { it, vi } from "vitest"; vi.mock("./src/prices", () => ({ rate: () => 10n })); vi.useFakeTimers();`,
    passed: /Tests +2 passed/,
  },
  jest: {
    args: ["node_modules/jest/bin/jest.js", "--runInBand"],
    setup: `jest.mock("./src/prices", () => ({ rate: () => 10n })); jest.useFakeTimers();`,
    passed: /Tests: +2 passed/,
  },
};

const TESTS = `import { equal, rejects } from "node:assert/strict";
it("sees the mock", async () => equal(await totalOf(1n, 2n), 30n));
it("names a handler's error and its line", () => rejects(totalOf(13n), /handlers\\.ts:4[^]*unlucky/));`;

test.each([
  ["mocha", "v2"],
  ["jest", "v2"],
  ["vitest", "v2"],
  ["vitest", "v3"],
] as const)("under %s, a %s project's handlers run with the test's mocks", async (name, dialect) => {
  const [{ args, setup, passed }, { key, handlers, totalOf }] = [RUNNERS[name], DIALECTS[dialect]];
  const files = {
    "config.yaml": `name: shop
${key}:
  - id: 1
    start_block: 0
    contracts: [{ name: Shop, handler: src/handlers.ts, events: [{ event: "Sold(uint256 amount)" }] }]`,
    "schema.graphql": "type Till { id: ID! total: BigInt! }",
    "package.json": JSON.stringify({ jest: { transform: { "\\.ts$": "@swc/jest" } } }),
    "tsconfig.json": JSON.stringify({ compilerOptions: { target: "es2022", module: "node16", rootDir: "." } }),
    "src/prices.ts": "export let rate = () => 1n;",
    "src/handlers.ts": handlers,
    "shop.test.ts": [setup, totalOf, TESTS].join("\n"),
  };
  const folder = await installedProject(files, [name, "ts-node", "@swc"]);
  expect(await runNode(folder, args)).toEqual({ code: 0, output: expect.stringMatching(passed) });
});
