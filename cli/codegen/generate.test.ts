import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { join, relative } from "node:path";
import { removeFolders, tempFolder, writeFiles } from "../../scenarios/support/folders.js";
import { configJsonSchema } from "../project/config-json-schema.js";
import { loadProject } from "../project/load-project.js";
import { ensureGenerated } from "./ensure-generated.js";
import { generate } from "./generate.js";
import { hashOf } from "./manifest.js";

const contract = (name: string, handler?: string) => `
      - name: ${name}
        ${handler ? `handler: ${handler}` : ""}
        events: [{ event: "Sent(address to)" }]`;

function project(contracts: string, files: Record<string, string> = {}, head = "compat: 2.32.0\nnetworks") {
  return tempFolder({
    "config.yaml": `name: sample
${head}:
  - id: 1
    start_block: 0
    rpc: http://127.0.0.1:1/secret-key
    contracts:${contracts}
`,
    "schema.graphql": "type Holder { id: ID! }\ntype Spare { id: ID! }",
    ...files,
  });
}

const load = (directory: string) => loadProject({ directory }, {}).project;
const read = (...path: string[]) => readFileSync(join(...path), "utf8");
const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) => statSync(join(folder, path)).isFile());

async function stubsOf(folder: string) {
  const { stubs } = await generate(load(folder), { stubs: true });
  return stubs.map((path) => relative(folder, path));
}

afterAll(removeFolders);

test("the output is the same in any folder, and holds no path or URL", async () => {
  const [first, second] = await Promise.all(
    [1, 2].map(async () => {
      const folder = project(contract("Token", "a.ts"));
      await ensureGenerated(load(folder));
      expect(existsSync(join(folder, "a.ts"))).toBe(false);
      return Object.fromEntries(
        filesIn(join(folder, "generated")).map((path) => [path, read(folder, "generated", path)]),
      );
    }),
  );
  expect(first).toEqual(second);
  expect(JSON.stringify(first)).not.toContain("secret-key");
  expect(JSON.parse(first["config.schema.json"])).toEqual(configJsonSchema());
});

test("only changed files are written, and only codegen's own are deleted", async () => {
  const folder = project(contract("Token", "a.ts"), { "generated/notes.md": "Mine." });
  const output = join(folder, "generated");
  const written = async (run: () => Promise<unknown>) => {
    for (const path of filesIn(output)) utimesSync(join(output, path), 0, 0);
    await run();
    return filesIn(output).filter((path) => statSync(join(output, path)).mtimeMs > 0);
  };
  const ensure = () => ensureGenerated(load(folder));
  await ensure();
  expect(await written(() => generate(load(folder), { stubs: false }))).toEqual([]);

  rmSync(join(output, "index.js"));
  writeFiles(output, { "model.d.ts": "Edited." });
  expect(await written(ensure)).toEqual(["index.js", "model.d.ts"]);

  const tables = () => filesIn(output).filter((path) => /Spare|Holder/.test(path));
  const [holder, spare] = tables().sort();
  expect(spare).toMatch(/Spare/);
  writeFiles(output, { [holder]: "Edited." });
  writeFiles(folder, { "schema.graphql": "type Other { id: ID! }" });
  expect(await written(ensure)).toContain("index.d.ts");
  expect(tables()).toEqual([holder]);
  expect(read(output, "notes.md")).toBe("Mine.");
});

test("codegen prints anew what an earlier version printed otherwise", async () => {
  const folder = project(contract("Token", "a.ts"));
  const output = join(folder, "generated");
  await generate(load(folder), { stubs: false });
  const text = read(output, "model.d.ts");
  const manifest = read(output, ".codegen.json").replace(hashOf(text), hashOf("Earlier."));
  writeFiles(output, { "model.d.ts": "Earlier.", ".codegen.json": manifest });
  await generate(load(folder), { stubs: false });
  expect(read(output, "model.d.ts")).toBe(text);
});

test.each(["compat: 2.32.0\nnetworks", "chains"])(
  "a run in another folder leaves current code as the project's (%j), and renews stale code",
  async (head) => {
    const folder = project(contract("Token", "a.ts"), {}, head);
    const outputDirectory = join(folder, "generated");
    const texts = () => filesIn(outputDirectory).map((path) => [path, read(outputDirectory, path)]);
    const options = { directory: tempFolder(), config: join(folder, "config.yaml"), outputDirectory };
    await generate(load(folder), { stubs: false });
    const before = texts();
    await ensureGenerated(loadProject(options, {}).project);
    expect(texts()).toEqual(before);

    writeFiles(folder, { "schema.graphql": "type Other { id: ID! }" });
    await ensureGenerated(loadProject(options, {}).project);
    expect(filesIn(outputDirectory).join()).toContain("Other");
  },
);

test.each([
  [".", "config.yaml"],
  ["src", "src/a.ts"],
  ["lib", "lib/index.js"],
])("the output folder %s is refused, since it holds %s", async (output, file) => {
  const folder = project(contract("Token", "src/a.ts"), { "lib/index.js": "Mine." }, `output: ${output}\nnetworks`);
  await expect(stubsOf(folder)).rejects.toThrow(`holds a file of yours, ${file}.`);
  expect(read(folder, "lib/index.js")).toBe("Mine.");
});

test("contracts that share a missing file share a stub, which is never written again", async () => {
  const folder = project(contract("Token", "src/a.ts") + contract("Coin", "src/a.ts") + contract("Other", "b.js"));
  expect(await stubsOf(folder)).toEqual(["src/a.ts", "b.js"]);
  expect(read(folder, "src/a.ts")).toMatch(/^import \{ Token, Coin \}.*Token\.Sent\..*Coin\.Sent\./s);
  expect(read(folder, "b.js")).toContain('const { Other } = require("generated");');
  expect(await stubsOf(folder)).toEqual([]);
});

test.each<[string, Record<string, string>]>([
  ["src/a.bs.js", {}],
  ["src/a.res.js", {}],
  ["src/a.js", { "src/a.ts": "" }],
  ["src/a.js", { "src/a.res": "" }],
  ["dist/a.js", {}],
  [
    "compiled/a.js",
    { "tsconfig.json": '{ "extends": "./base.json" }', "base.json": '{ "compilerOptions": { "outDir": "compiled" } }' },
  ],
])("no stub takes the place of the compiler's output %s", async (handler, files) => {
  const folder = project(contract("Token", handler), files);
  expect(await stubsOf(folder)).toEqual([]);
  expect(existsSync(join(folder, handler))).toBe(false);
});

test("a handler folder gets stubs only while it has no handler", async () => {
  const contracts = contract("Token") + contract("Coin");
  expect(await stubsOf(project(contracts, {}, "chains"))).toEqual(["src/handlers/Token.ts", "src/handlers/Coin.ts"]);
  expect(await stubsOf(project(contracts, { "src/handlers/all.ts": "" }, "chains"))).toEqual([]);
});
