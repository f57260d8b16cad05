import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { rulesOf } from "../../../runtime/dialects/catalog.js";
import { HEADER, type Output } from "../../../runtime/dialects/codegen/output.js";
import { PRELUDE, schemaTypes } from "../../../runtime/dialects/codegen/rescript/schema-types.js";
import { external, fields, recordType, submodule } from "../../../runtime/dialects/codegen/rescript/syntax.js";
import { packageRoot } from "../../../runtime/model/package-root.js";
import type { Project } from "../../../runtime/model/project.js";
import { reScriptBindings } from "../dialect-modules.js";
import type { Setup } from "./setup.js";
import { testBindings } from "./test-bindings.js";

const OWN_FOLDER = join(packageRoot, "cli/codegen/rescript");

const source = (...statements: readonly string[]): string =>
  `${[HEADER, '@@warning("-a")', ...statements].join("\n\n")}\n`;

const readOwn = (path: string): string => readFileSync(join(OWN_FOLDER, path), "utf8").trimEnd();

/** Each needs only those before it. */
const FIXED_MODULES = ["Address", "BigInt", "BigDecimal", "Ethers", "Envio"];

/** The modules that do not depend on the project. One that lists "envio" as a dependency gets them from there. */
function fixedModules({ compiler, dependencies }: Setup): [name: string, text: string][] {
  if (dependencies.includes("envio")) return [];
  const version = compiler === undefined ? 1101 : compiler.major * 100 + compiler.minor;
  // ReScript has the type `bigint` from 11.1, and its own `BigInt` from 12.
  return FIXED_MODULES.filter((name) => name !== "BigInt" || version < 1200).map((name) => {
    const text = readOwn(`modules/${name}.res`);
    return [name, version < 1101 ? text.replace(/^type t = bigint$/m, "type t") : text];
  });
}

const CONFIG_YAML = [
  recordType("contract", fields({ name: "string", addresses: "array<string>", events: "array<string>" })),
  recordType(
    "configYaml",
    fields({ startBlock: "int", confirmedBlockThreshold: "int", contracts: "Js.Dict.t<contract>" }),
  ),
  ...["getConfigByChainId", "getGeneratedByChainId"].map((name) =>
    external(name, "int => configYaml", "envio", ["internal", "config", "chainConfig"]),
  ),
];

function packageConfig({ compiler, dependencies }: Setup): string {
  const key = compiler !== undefined && compiler.major >= 12 ? "dependencies" : "bs-dependencies";
  const config = { name: "generated", sources: ["res"], [key]: dependencies.filter((name) => name === "envio") };
  return `${JSON.stringify(config, undefined, 2)}\n`;
}

/** What a project's `.res` sources are compiled against. */
export function reScriptOutput(project: Project, setup: Setup): Output {
  const { dialect, schema, paths } = project;
  const bindings = reScriptBindings(project);
  const types = [PRELUDE.join("\n"), ...schemaTypes(schema, bindings.omitsNulls ?? false), ...bindings.types];
  const tests = testBindings(project, bindings);
  if (!rulesOf(dialect).hasPackage) {
    const text = source(
      ...fixedModules(setup).map(([name, body]) => submodule(name, [body])),
      submodule("T'", types),
      submodule("Handlers", bindings.handlers),
      submodule("TestHelpers", tests),
      "include T'",
    );
    return { [join(setup.folder, "src/Indexer.res")]: text };
  }

  const alias = "module T' = Types";
  const modules = {
    "Types.res": source(...types),
    "Entities.res": source("include Types.Entities"),
    "Enums.res": source("include Types.Enums"),
    "Handlers.res": source(alias, ...bindings.handlers),
    "TestHelpers.res": source(alias, ...tests),
    "ConfigYAML.res": source(...CONFIG_YAML),
    ...(setup.dependencies.includes("rescript-mocha")
      ? {}
      : { "RescriptMocha.res": source(readOwn("RescriptMocha.res")) }),
    ...Object.fromEntries(fixedModules(setup).map(([name, body]) => [`${name}.res`, source(body)])),
  };
  // Not in `src`, where the compiler's output would replace the modules that committed output imports.
  const files = Object.entries(modules).map(([name, text]) => [join(paths.output, "res", name), text]);
  return { [join(paths.output, basename(setup.configFile))]: packageConfig(setup), ...Object.fromEntries(files) };
}
