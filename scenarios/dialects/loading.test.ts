import { execFile } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { runEnvio, SHORT_LIVED } from "../support/envio.js";
import { removeFolders, repositoryRoot, tempFolder, writeFiles } from "../support/folders.js";

const config = (handler: string, head = "compat: 2.32.0\nnetworks") => `name: loading
${head}:
  - id: 1
    start_block: 0
    contracts:
      - name: Token
        address: "0x1000000000000000000000000000000000000001"
        handler: ${handler}
        events:
          - event: Sent(address indexed to, uint8 indexed kind, uint256 amount)
`;

const SCHEMA = { "schema.graphql": "type Holder { id: ID! }" };
const ESM = { "package.json": '{ "type": "module" }' };
const IMPORT = 'import { Token } from "generated";\n';
const REGISTER = "Token.Sent.handler(async () => {});\n";

let generated: string;

beforeAll(async () => {
  const folder = tempFolder({ ...SCHEMA, "config.yaml": config("a.ts") });
  await runEnvio(folder, ["codegen"]);
  generated = join(folder, "generated");
});
afterAll(removeFolders);

/** Loads a project as `envio start` does, and prints its handlers or the failure. */
const PRINT_HANDLERS = `(async () => {
  const { project } = require("./cli/project/load-project.js").loadProject({ directory: process.argv[1] }, {});
  await require("./cli/codegen/ensure-generated.js").ensureGenerated(project);
  const program = await require("./runtime/dialects/load-program.js").loadProgram(project);
  for (const { name } of program.handlersFor(1)) console.log(name);
})().catch((error) => console.log(require("./cli/report.js").describeFailure(error)));`;

async function print(folder: string) {
  const options = { cwd: join(repositoryRoot, "dist"), env: { PATH: process.env.PATH, ...SHORT_LIVED } };
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ["-e", PRINT_HANDLERS, folder], options);
  return (stdout + stderr).trim();
}

/** The first file is the handler. */
function write(files: Record<string, string>, head?: string) {
  const folder = join(tempFolder(), "mon café (1) 100%");
  writeFiles(folder, { ...SCHEMA, "config.yaml": config(Object.keys(files)[0], head), ...files });
  // It spares most cases the time that codegen takes.
  if (head === undefined) cpSync(generated, join(folder, "generated"), { recursive: true });
  return folder;
}

const OTHER_ENVIO = {
  "node_modules/envio/index.js": 'throw new Error("The installed envio was loaded.");',
  "node_modules/generated/index.js": 'throw new Error("The installed generated was loaded.");',
  "generated/src/Handlers.gen.ts": 'throw new Error("A file that Envio left was loaded.");',
};

describe("a project with nothing installed, in a folder with spaces and accents, loads", () => {
  test.each<[string, Record<string, string>]>([
    [
      "TypeScript that imports types as values, with no extensions",
      {
        "src/a.ts": `import { Token, Holder } from "generated"; import { Logger } from "envio"; import { id } from "./lib";
          const holder: Holder = { id }; let log: Logger; ${REGISTER}`,
        "src/lib/index.ts": 'export const id: string = "1";',
      },
    ],
    ["CommonJS", { "src/a.js": `const { Token } = require("../generated/src/Handlers.res.js"); ${REGISTER}` }],
    ["ESM syntax in a CommonJS package", { "a.js": `import { Token } from "./generated"; ${REGISTER}` }],
    [
      "ESM with top-level await",
      {
        "src/a.ts": `import { Token } from "../generated/src/Handlers.gen"; import { Holder } from "generated/src/Types.gen";
          import { BigDecimal } from "envio"; import { id } from "./lib"; const holder: Holder = { id: new BigDecimal(id) }; ${REGISTER}`,
        "src/lib.ts": "export const id: number = await Promise.resolve(1);",
        ...ESM,
        ...OTHER_ENVIO,
      },
    ],
    [
      "an .mjs file that imports CommonJS and, later, TypeScript",
      { "a.mjs": 'import "./b.cjs"; await import("./c");', "b.cjs": 'require("envio");', "c.ts": IMPORT + REGISTER },
    ],
    [
      "CommonJS beside another envio",
      { "a.ts": `import { Token } from "./generated/src/Handlers.gen"; ${REGISTER}`, ...OTHER_ENVIO },
    ],
    [
      "an alias from tsconfig.json, from another current folder",
      {
        "a.ts": 'import "@lib/b";',
        "lib/b.ts": IMPORT + REGISTER,
        "tsconfig.json": '{ "compilerOptions": { "paths": { "@lib/*": ["./lib/*"] } } } // with a comment',
      },
    ],
    [
      "a tsconfig.json whose base is missing",
      { "a.mts": IMPORT + REGISTER, "tsconfig.json": '{ "extends": "@no/such" }' },
    ],
  ])("%s", async (_name, files) => {
    expect(await print(write(files))).toBe("Token.Sent");
  });

  test("a dynamic import in CommonJS", async () => {
    const folder = write({
      "a.ts": 'import("./b").then(({ text }) => console.log(text));',
      "b.ts": 'export const text: string = "imported";',
    });
    expect(await print(folder)).toBe("imported");
  });

  test("through a symbolic link", async () => {
    const link = join(tempFolder(), "link");
    symlinkSync(
      write({ "a.ts": `import { Token } from "./generated/src/Handlers.gen"; ${REGISTER}`, ...OTHER_ENVIO }),
      link,
    );
    expect(await print(link)).toBe("Token.Sent");
  });
});

describe("a mistake is reported at its line, with no stack trace", () => {
  const withOptions = (options: string) => ({ "a.ts": `${IMPORT}\nToken.Sent.handler(async () => {}, ${options});` });

  test.each<[string, Record<string, string>, RegExp]>([
    ["syntax in TypeScript", { "a.ts": 'import "./b";', "b.ts": "\nconst x: = 1;" }, /b\.ts:2:10: Syntax error: Unexp/],
    ["syntax in ESM TypeScript", { "a.ts": "\nconst x: = 1;", ...ESM }, /a\.ts:2:10: Syntax error: Unexpected "="/],
    ["syntax in CommonJS", { "a.js": "\nconst = 1;" }, /a\.js:2: Syntax error: Unexpected token '='/],
    ["syntax in ESM", { "a.mjs": 'import "./b.mjs";', "b.mjs": "\nconst = 1;" }, /b\.mjs:2(:\d+)?: Syntax error/],
    ["a throw", { "a.ts": 'type A = 1;\n\nthrow new Error("No key.");' }, /a\.ts:3:7: Loading .* failed: No key\.$/],
    ["a throw in ESM", { "a.mts": 'type A = 1;\n\nthrow new Error("No key.");' }, /a\.mts:3:7: Loading .* No key\.$/],
    ["a missing import", { "a.ts": '\nimport "./b";' }, /a\.ts:2:\d+: .*Cannot find module '\.\/b'$/],
    [
      "a missing import in ESM",
      { "a.mts": 'import "./b.mts";', "b.mts": '\nimport "left-out";' },
      /b\.mts:2: .*'left-out'/,
    ],
    ["await in CommonJS", { "a.ts": `${IMPORT}await 1;` }, /a\.ts:2:1: Top-level await .*\n.*"type": "module"/],
    ["a repeated handler", { "a.ts": IMPORT + REGISTER + REGISTER }, /a\.ts:3:\d+: Token\.Sent already has a handler/],
    ["a misspelt option", withOptions("{ wildCard: true }"), /a\.ts:3:\d+: .* key "wildCard"\.\n.*wildcard, eventF/],
    [
      "a filter's name",
      withOptions("{ eventFilters: { amount: 1n } }"),
      /a\.ts:3:\d+: "amount" of Sent is not indexed/,
    ],
    [
      "a filter's value",
      withOptions('{ eventFilters: () => ({ to: "0x12" }) }'),
      /a\.ts:3:.* needs an address, not '0x12'/,
    ],
    ["onBlock", { "a.js": 'require("generated").onBlock({});' }, /a\.js:1:\d+: A block handler needs a "name"/],
    [
      "test helpers",
      { "a.js": 'require("generated").TestHelpers.MockDb;' },
      /a\.js:1:\d+: The test helpers are for tests/,
    ],
    [
      "a module that is not generated",
      { "a.mjs": '\nimport "generated/src/Db.gen";' },
      /a\.mjs:2: .* "generated\/src\/Db\.gen"/,
    ],
    [
      "a missing file",
      { "config.yaml": config("src/gone.ts") },
      /src\/gone\.ts: The handler file of Token does not exist/,
    ],
    [
      "ReScript sources",
      { "config.yaml": config("a.bs.js"), "a.res": "" },
      /a\.bs\.js: The handler of Token has not been compiled/,
    ],
  ])("%s", async (_name, files, message) => {
    const output = await print(write(files));
    expect(output).toMatch(new RegExp(`^error: ${message.source}`));
    expect(output).not.toMatch(/\n\s+at /);
  });

  test("all wrong v3 registrations at once", async () => {
    const wrong = [
      '{ contract: "Coin", event: "Sent" }',
      '{ contract: "Token", event: "Lost" }',
      '{ contract: "Token", event: "Sent", where: { to: "0x" } }',
      '{ contract: "Token", event: "Sent", where: () => {} }',
      '{ contract: "Token", event: "Sent", fields: { block: ["weight"] } }',
    ];
    const source = ['import { indexer } from "envio";', ...wrong.map((one) => `indexer.onEvent(${one}, () => {});`)];
    const output = await print(write({ "a.ts": source.join("\n") }, "chains"));
    expect(output.match(/^error: .*/gm)).toEqual([
      "error: a.ts:2:9: The config has no contract 'Coin'.",
      "error: a.ts:3:9: The config lists no event 'Lost' for Token.",
      'error: a.ts:4:9: "where" of Token.Sent cannot have the key "to".',
      'error: a.ts:5:9: The "where" function returned nothing for chain 1.',
      "error: a.ts:6:9: A block has no field 'weight'.",
    ]);
  });
});

test.each([
  ["v1", "a.js", "compat: 0.0.29\nnetworks"],
  ["v2", "a.mjs", "networks"],
  ["v3", "a.ts", "chains"],
])("a %s stub loads", async (_dialect, handler, head) => {
  const folder = tempFolder({ ...SCHEMA, "config.yaml": config(handler, head) });
  expect((await runEnvio(folder, ["codegen"])).output).toContain(
    `Wrote a handler stub, since the file was missing: ${handler}`,
  );
  expect(await print(folder)).toBe("Token.Sent");
});
