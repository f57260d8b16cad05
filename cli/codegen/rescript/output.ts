import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { packageRoot } from "../../../runtime/model/package-root.js";
import type { Project } from "../../../runtime/model/project.js";
import { isAtLeast } from "../../project/dialect/release.js";
import { HEADER, type Output } from "../core/output.js";
import { asyncBindings } from "./async-bindings.js";
import { loaderBindings } from "./loader-bindings.js";
import { PRELUDE, schemaTypes } from "./schema-types.js";
import type { Setup } from "./setup.js";
import { external, fields, recordType, submodule } from "./syntax.js";
import { testBindings } from "./test-bindings.js";

const OWN_FOLDER = join(packageRoot, "cli/codegen/rescript");

const source = (...statements: readonly string[]): string =>
  `${[HEADER, '@@warning("-a")', ...statements].join("\n\n")}\n`;

const readOwn = (path: string): string => readFileSync(join(OWN_FOLDER, path), "utf8").trimEnd();

/** The modules that do not depend on the project. One that lists "envio" as a dependency gets them from there. */
function fixedModules({ compiler, dependencies }: Setup): Record<string, string> {
  const files: Record<string, string> = {};
  if (!dependencies.includes("rescript-mocha")) files["RescriptMocha.res"] = source(readOwn("RescriptMocha.res"));
  if (dependencies.includes("envio")) return files;
  const lacksBigint = compiler !== undefined && compiler.major * 100 + compiler.minor < 1101;
  for (const name of readdirSync(join(OWN_FOLDER, "modules")).filter((each) => each.endsWith(".res"))) {
    const text = readOwn(`modules/${name}`);
    files[name] = source(lacksBigint ? text.replace(/^type t = bigint$/m, "type t") : text);
  }
  return files;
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
  const bindings = isAtLeast(dialect, "2.0.0") ? asyncBindings(project) : loaderBindings(project);
  const types = [PRELUDE.join("\n"), ...schemaTypes(schema, dialect.name === "v0"), ...bindings.types];
  const tests = testBindings(project, bindings);
  if (dialect.name === "v3") {
    const parts = [submodule("Handlers", bindings.handlers), submodule("TestHelpers", tests)];
    return { [join(setup.folder, "src/Indexer.res")]: source(submodule("T'", types), ...parts, "include T'") };
  }

  const alias = "module T' = Types";
  const modules = {
    "Types.res": source(...types),
    "Entities.res": source("include Types.Entities"),
    "Enums.res": source("include Types.Enums"),
    "Handlers.res": source(alias, ...bindings.handlers),
    "TestHelpers.res": source(alias, ...tests),
    "ConfigYAML.res": source(...CONFIG_YAML),
    ...fixedModules(setup),
  };
  // Not in `src`, where the compiler's output would replace the modules that committed output imports.
  const files = Object.entries(modules).map(([name, text]) => [join(paths.output, "res", name), text]);
  return { [join(paths.output, basename(setup.configFile))]: packageConfig(setup), ...Object.fromEntries(files) };
}
