import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ensureGenerated } from "../../cli/codegen/ensure-generated.js";
import { loadProject } from "../../cli/project/load-project.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { typeCheck } from "./type-check.fixture.js";

function projectWith(handlers: string, files = {}) {
  const directory = tempFolder({
    "config.yaml": `name: sample
compat: 2.24.0
networks:
  - { id: 1, start_block: 0, contracts: [{ name: Token, handler: src/a.ts, events: [{ event: "Sent()" }] }] }`,
    "schema.graphql": "enum Shade { DARK LIGHT } enum Size { BIG } enum Token { A } type Lamp { id: ID! shade: Shade }",
    "src/a.ts": handlers,
    ...files,
  });
  return { directory, ...loadProject({ directory }, {}) };
}

afterAll(removeFolders);

test.each([
  'import { Shade } from "generated";\nconst a = Shade.DARK;',
  'import { Lamp, Shade as Tint } from "../generated";\nconst a = Tint[1n];',
  'import { Shade } from "generated"; /* Shade.DARK\n*/ const a = Object.values(Shade);',
])("an enum that is used as a value gets a warning: %s", (handlers) => {
  expect(projectWith(handlers).warnings).toEqual([
    "src/a.ts:2: The enum Shade is only a type, so this line throws when it runs. Write its values as strings.",
  ]);
});

test.each([
  'import { Shade } from "generated";\nconst all: Shade[] = []; // Shade.DARK',
  'import { Shade } from "generated";\nconst a = palette.Shade.DARK + "Shade.DARK";',
  'import { Shade } from "./own";\nconst a = Shade.DARK;',
  'import { Token } from "generated";\nToken.Sent.handler(async () => {});',
])("other uses get none: %s", (handlers) => {
  expect(projectWith(handlers).warnings).toEqual([]);
});

test("such an enum compiles as it does with Envio, and is still checked as a type", async () => {
  const { directory, project } = projectWith(`import { Lamp, Shade, Size } from "generated";
export const lamp: Lamp = { id: "a", shade: Shade[1n] };
export const shade: Shade = "GREY";
export const size = Size;`);
  await ensureGenerated(project);
  expect(typeCheck(directory).map(({ at }) => at)).toEqual(["src/a.ts:3", "src/a.ts:4"]);
});

const DEEP_IMPORT = `import type { Lamp } from "generated/src/Types";
const id: Lamp["id"] = 1;`;

test("the package adds no source file to a project that compiles with rootDir and composite", async () => {
  const scripts = { format: "prettier --write lib/src/Types.ts" };
  const { directory, project } = projectWith(DEEP_IMPORT, { "package.json": JSON.stringify({ scripts }) });
  await ensureGenerated(project);
  const options = { skipLibCheck: true, rootDir: "src", outDir: "build", composite: true, noEmit: false };
  expect(typeCheck(directory, options).map(({ at }) => at)).toEqual(["src/a.ts:2"]);
});

test("src/Types.ts is there for a script that patches it, and then still gives the package's types", async () => {
  const scripts = { postcodegen: "sed -i 1d ./generated/src/Types.ts" };
  const { directory, project } = projectWith(DEEP_IMPORT, { "package.json": JSON.stringify({ scripts }) });
  await ensureGenerated(project);
  const path = join(directory, "generated/src/Types.ts");
  writeFileSync(path, `// patched\n${readFileSync(path, "utf8")}`);
  const problems = typeCheck(directory, { skipLibCheck: true, verbatimModuleSyntax: true });
  expect(problems.map(({ at }) => at)).toEqual(["src/a.ts:2"]);
});
