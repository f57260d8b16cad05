import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runEnvio } from "../support/envio.js";
import { removeFolders, repositoryRoot, tempFolder } from "../support/folders.js";
import { typeCheck } from "./type-check.fixture.js";

const page = readFileSync(join(repositoryRoot, "docs/handlers.md"), "utf8");

const blocks = (text: string, language: string) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code);

const examplesOf = (title: string) =>
  blocks(
    page.split(/^## /m).find((part) => part.startsWith(`${title}\n`))!,
    "ts",
  );

const CHAINS = { v1: "compat: 1.3.1\nnetworks", v2: "compat: 2.32.0\nnetworks", v3: "chains" };

afterAll(removeFolders);

test("every TypeScript example in docs/handlers.md is in a section that is checked", () => {
  expect(Object.keys(CHAINS).flatMap(examplesOf).sort()).toEqual(blocks(page, "ts").sort());
});

test.each(Object.entries(CHAINS))("the %s examples in docs/handlers.md compile", async (title, key) => {
  const examples = examplesOf(title);
  expect(examples).not.toHaveLength(0);
  const chain = "{ id: 1, start_block: 0, contracts: [{ name: Factory }, { name: Token }] }";
  const folder = tempFolder({
    "config.yaml": `name: docs\n${blocks(page, "yaml")[0]}${key}: [${chain}]\n`,
    "schema.graphql": blocks(page, "graphql")[0],
    ...Object.fromEntries(examples.map((code, i) => [`src/example-${i}.ts`, code])),
  });
  expect(await runEnvio(folder, ["codegen"])).toMatchObject({ code: 0 });
  expect(typeCheck(folder)).toEqual([]);
});
