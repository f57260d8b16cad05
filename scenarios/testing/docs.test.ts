import { readFileSync } from "node:fs";
import { join } from "node:path";
import { removeFolders, repositoryRoot } from "../support/folders.js";
import { installedProject, runNode } from "./project.fixture.js";

const page = readFileSync(join(repositoryRoot, "docs/testing.md"), "utf8");
const blocks = (language: string) =>
  [...page.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code!);

const move = (wait: string) => `({ event: { params }, context: { Account } }) => {
  Account.set({ id: params.from, balance: ((${wait} Account.get(params.from))?.balance ?? 0n) - params.value });
  Account.set({ id: params.to, balance: ((${wait} Account.get(params.to))?.balance ?? 0n) + params.value });
}`;

/** In the order of the page's examples. */
const PROJECTS = [
  [
    "v3",
    "chains",
    `import { indexer } from "envio";
    indexer.onEvent({ contract: "Token", event: "Transfer" }, async ${move("await")});`,
  ],
  [
    "v2",
    "compat: 2.32.0\nnetworks",
    `import { Token } from "generated";
    Token.Transfer.handler(async ${move("await")});`,
  ],
  [
    "v1",
    "compat: 1.3.1\nnetworks",
    `import { TokenContract } from "generated";
    TokenContract.Transfer.loader(({ event, context }) => context.Account.load(event.params.from));
    TokenContract.Transfer.handler(${move("")});`,
  ],
] as const;

afterAll(removeFolders);

test("every example in docs/testing.md is run", () => expect(blocks("ts")).toHaveLength(PROJECTS.length));

test.each(PROJECTS)("the %s example compiles and passes", async (dialect, key, handlers) => {
  const compilerOptions = { strict: true, target: "es2022", module: "node20", types: ["node"], skipLibCheck: true };
  const files = {
    "config.yaml": `name: docs\n${blocks("yaml")[0]}${key}: [{ id: 1, start_block: 0, contracts: [{ name: Token }] }]\n`,
    "schema.graphql": blocks("graphql")[0]!,
    "tsconfig.json": JSON.stringify({ compilerOptions, include: ["*.ts"] }),
    "src/handlers.ts": handlers,
    "example.test.ts": blocks("ts")[PROJECTS.findIndex(([name]) => name === dialect)]!,
  };
  const folder = await installedProject(files, ["tsx", "typescript-7", "@types"]);
  expect(await runNode(folder, ["node_modules/typescript-7/bin/tsc", "--noEmit"])).toEqual({ code: 0, output: "" });
  const result = await runNode(folder, ["--import", "tsx", "example.test.ts"]);
  expect(result).toEqual({ code: 0, output: expect.stringContaining("pass 1\n") });
});
