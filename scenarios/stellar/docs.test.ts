import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { typeCheck } from "../dialects/type-check.fixture.js";
import { runEnvio } from "../support/envio.js";
import { removeFolders, repositoryRoot, tempFolder } from "../support/folders.js";
import { factorySpec } from "./support.js";

const page = readFileSync(join(repositoryRoot, "docs/stellar.md"), "utf8");
const examples = (language: string) =>
  [...page.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code!);

afterAll(removeFolders);

test("the examples of docs/stellar.md load and type-check", async () => {
  const [handlers, simulation] = examples("ts");
  const project = tempFolder({
    "config.yaml": `name: docs\n${examples("yaml")[0]}`,
    "contracts/factory.wasm": "",
    "schema.graphql": `type Payment { id: ID!, hash: String!, amount: BigInt! }
      type Swap { id: ID!, pool: String!, ledger: Int! }`,
    "src/handlers.ts": handlers!,
    // The event has one more parameter in this spec than on the page.
    "src/example.mts": `import { createTestIndexer } from "envio";
      declare const from: string, to: string, pool: string, terms: never;
      ${simulation!.replace("from, pool }", "from, pool, terms }")}`,
  });
  writeFileSync(join(project, "contracts/factory.wasm"), factorySpec());
  expect(await runEnvio(project, ["codegen"])).toMatchObject({ code: 0 });
  expect(typeCheck(project)).toEqual([]);
});
