import { execFile } from "node:child_process";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import ts from "typescript";
import { removeFolders, repositoryRoot, tempFolder, writeFiles } from "../support/folders.js";
import { describeWithPostgres, startPostgres } from "../support/postgres.js";
import { A, B, C, MOVED, type Stage, startStage } from "./stage.fixture.js";
import { typeCheck } from "./type-check.fixture.js";

/** A copy of the built package, with the example of docs/architecture.md as one more folder. */
function packageWithExample(): string {
  const copy = tempFolder();
  for (const path of ["package.json", "dist"])
    cpSync(join(repositoryRoot, path), join(copy, path), { recursive: true });
  symlinkSync(join(repositoryRoot, "node_modules"), join(copy, "node_modules"), "junction");
  const page = readFileSync(join(repositoryRoot, "docs/architecture.md"), "utf8");
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2023 };
  for (const [, name, source] of page.matchAll(/```ts\n\/\/ (\S+)\.ts\n(.*?)```/gs)) {
    writeFiles(join(copy, "dist/runtime/dialects/made-up"), {
      [`${name}.js`]: ts.transpileModule(source, { compilerOptions }).outputText,
      [`${name}.d.ts`]: ts.transpileDeclaration(source, { compilerOptions }).outputText,
    });
  }
  return copy;
}

describeWithPostgres("a dialect is one folder", () => {
  let stage: Stage;
  let postgres: Awaited<ReturnType<typeof startPostgres>>;
  let copy: string;
  beforeAll(async () => {
    [stage, postgres] = await Promise.all([startStage(), startPostgres()]);
    copy = packageWithExample();
  });
  afterAll(() => Promise.all([stage.stop(), postgres.stop()]).finally(removeFolders));

  const project = (settings: string, handlers?: string, key = "networks") => ({
    "config.yaml": `name: made-up
${settings}
${key}:
${stage.chain}
    contracts:
      - { name: Root, address: "${stage.root.address}", handler: src/handlers.ts, events: [{ event: "${MOVED}" }] }
`,
    "schema.graphql": "type Move { id: ID!  amount: BigInt! }  type Note { id: ID!  text: String! }",
    ...(handlers !== undefined && { "src/handlers.ts": handlers }),
  });

  const envio = (cwd: string, args: string[], variables = {}) => {
    const env = { PATH: process.env.PATH, END_BLOCK: String(stage.half), ENVIO_INDEXER_PORT: "0", ...variables };
    return promisify(execFile)(process.execPath, [join(copy, "dist/cli/main.js"), ...args], { cwd, env });
  };

  test("compat chooses a new one, and its generator writes the stub and the types", async () => {
    const folder = tempFolder({
      ...project("compat: 9"),
      "src/wrong.ts": 'import { on } from "generated";\non("Root.Paused", async () => {});',
    });
    await envio(folder, ["codegen"]);
    expect(readFileSync(join(folder, "src/handlers.ts"), "utf8")).toContain('on("Root.Moved", async () => {});');
    const paths = {
      envio: [join(copy, "dist/runtime/index.d.ts")],
      "envio/*": [join(copy, "*")],
      generated: ["./generated"],
    };
    expect(typeCheck(folder, { paths })).toEqual([
      { at: "src/wrong.ts:2", message: expect.stringContaining("Root.Moved") },
    ]);
  });

  test("a new one is recognised by its handlers, and they write to tables that its rules name", async () => {
    const handlers = `import { on } from "generated";
on("Root.Moved", async ({ event: { params }, context }) => {
  context.Move.set({ id: params.from + params.to, amount: params.amount });
});`;
    const database = await postgres.createDatabase();
    const folder = tempFolder(project("", handlers));
    await envio(folder, ["start", "--exit-at-end"], { ...database.env, ENVIO_HASURA: "false" });
    expect(await database.rows('select id, amount from "MOVE" order by id')).toEqual([
      { id: A + B, amount: "10" },
      { id: A + C, amount: "5" },
    ]);
  });

  test("ReScript is refused where a dialect has no bindings", async () => {
    const folder = tempFolder({ ...project("compat: 9"), "rescript.json": '{ "name": "a", "sources": "src" }' });
    await expect(envio(folder, ["codegen"])).rejects.toThrow("does not support ReScript for Envio 9.1.0");
  });

  const NOTE_LOADED = `context.Note.set({ id: "loaded", text: Object.keys(require.cache).join("\\n") })`;

  test.each([
    [
      "v2",
      "networks",
      `require("generated").Root.Moved.handler(async ({ context }) => ${NOTE_LOADED});`,
      ["v2/api", "v2/codegen/generator", "v3/api"],
    ],
    [
      "v3",
      "chains",
      `require("envio").indexer.onEvent({ contract: "Root", event: "Moved" }, async ({ context }) => ${NOTE_LOADED});`,
      ["v3/api", "v3/codegen/generator"],
    ],
  ])("indexing %s loads its own adapter and generator, and the package's `indexer`", async (_name, key, code, all) => {
    const { notes } = await stage.indexAll(project("", code, key));
    const modules = (await notes()).loaded.matchAll(/dialects\/([^/]+\/(?:api|codegen\/(?:generator|rescript)))\.js/g);
    expect([...modules].map(([, name]) => name).sort()).toEqual(all);
  });

  test("a package that 0.1.0 generated finds its adapter under the old name", async () => {
    const handlers = `const { internal } = require("envio");
internal.v2.defineContract("Root", ["Moved"]).Moved.handler(async ({ context }) => {
  const others = [internal.v0.defineContract, internal.v1.Ethers.ethAddressToString, internal.alpha.onBlock];
  context.Note.set({ id: "others", text: others.map((one) => typeof one).join() });
});`;
    const { notes } = await stage.indexAll(project("compat: 2", handlers));
    expect(await notes()).toEqual({ others: "function,function,function" });
  });
});
