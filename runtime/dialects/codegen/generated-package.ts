import { join, posix } from "node:path";
import type { Contract, Trigger } from "../../model/project.js";
import { adapterCode } from "./adapter-paths.js";
import type { SurveyedProject } from "./generator.js";
import { type Declarations, type Export, mergeExports, type Output, quote, toIdentifier } from "./output.js";
import { configFiles, PACKAGE_SCRIPTS, script, scriptFiles } from "./script-files.js";
import { testExports, testHelperFiles } from "./test-helpers.js";

/** An export, with the JavaScript that gives its value if it has one. The dialect's adapter is `api` there. */
export type PackageExport = Export & { readonly code?: string };

export type PackageContents = {
  readonly model: readonly Export[];
  /** Statements that the values' code depends on. */
  readonly setUp?: readonly string[];
  readonly exports: readonly PackageExport[];
  readonly augmentation?: Declarations["augmentation"];
  /** Deep import paths, each of which gives all that the package does. */
  readonly aliases: readonly string[];
};

export const PLAIN_STYLE = { address: "string", readonlyLists: false };

export const MODEL = "$model.Model";

export function eventType(contract: Contract, trigger: Trigger): string {
  return `${MODEL}["contracts"][${quote(contract.name)}][${quote(trigger.name)}]`;
}

/** The arguments of `defineContract`. */
export function contractOutline({ name, triggers, calls }: Contract): string {
  const lists = [triggers, ...(calls ? [calls] : [])].map((all) => `[${all.map((one) => quote(one.name)).join(", ")}]`);
  return [quote(name), ...lists].join(", ");
}

const COMMON_EXPORTS: readonly PackageExport[] = [
  { name: "BigDecimal", type: "$envio.BigDecimal", value: "typeof $envio.BigDecimal", code: "envio.BigDecimal" },
];

/** Yarn 1 installs no package that lacks a version. */
const MANIFEST = {
  name: "generated",
  version: "0.0.0",
  private: true,
  type: "commonjs",
  main: "index.js",
  types: "index.d.ts",
};

/** A script that patches one of Envio's sources needs `withSource`. Under `rootDir` or `composite`, a source is an error. */
function alias(path: string, target: string, withSource = false): Output {
  const from = quote(posix.relative(posix.dirname(path), target).replace(/^(?!\.)/, "./"));
  return {
    [`${path}.js`]: script(`module.exports = require(${from});`),
    [`${path}.d.ts`]: script(`export * from ${from};`),
    // It is checked by the project's own rules, which may forbid `export` in a CommonJS package.
    ...(withSource && { [`${path}.ts`]: script("// @ts-nocheck", `export * from ${from};`) }),
  };
}

/** The `generated` package. It is CommonJS with plain assignments, which `import` can name too. */
export function generatedPackage(project: SurveyedProject, contents: PackageContents): Output {
  const all = [...contents.exports, ...COMMON_EXPORTS, ...testExports(project)];
  const values = new Map<string, string>();
  for (const { name, code } of all) {
    if (code !== undefined && !values.has(toIdentifier(name))) values.set(toIdentifier(name), code);
  }
  const files: Output = {
    "package.json": `${JSON.stringify({ ...MANIFEST, scripts: PACKAGE_SCRIPTS }, undefined, 2)}\n`,
    "index.js": script(
      'const envio = require("envio");',
      `const api = ${adapterCode(project.dialect.name)};`,
      "",
      ...(contents.setUp ?? []),
      ...[...values].map(([name, code]) => `exports.${name} = ${code};`),
    ),
    "index.d.ts": {
      imports: { $envio: "envio", $model: "./model.js" },
      exports: mergeExports(all),
      augmentation: contents.augmentation,
    },
    "model.js": script(),
    "model.d.ts": { imports: { $envio: "envio" }, exports: contents.model },
    ...scriptFiles(project),
    ...testHelperFiles(project),
    ...alias("src/TestHelpers.bs", "src/TestHelpers.gen.js"),
    ...alias("src/TestHelpers.res", "src/TestHelpers.gen.js"),
    ...configFiles(),
    ...alias("src/db/Entities.gen", "model.js"),
    ...alias("src/db/Enums.gen", "model.js"),
  };
  for (const path of contents.aliases) {
    Object.assign(files, alias(path, "index.js", project.patchedSources.includes(`${path}.ts`)));
  }
  return Object.fromEntries(
    Object.entries(files).map(([path, content]) => [join(project.paths.output, path), content]),
  );
}
