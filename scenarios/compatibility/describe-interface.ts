import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Command } from "commander";
import { repositoryRoot } from "../support/folders.js";

const DIST = join(repositoryRoot, "dist");
const built = createRequire(join(DIST, "index.js"));

/** Constants of Node.js, GraphQL, YAML and PostgreSQL that look like the names of variables. */
const NOT_VARIABLES =
  /^(ERR_.*|EAI_AGAIN|MODULE_NOT_FOUND|MULTIPLE_DOCS|PG_VERSION|NON_NULL|INPUT_OBJECT|.*FRAGMENT.*)$/;

/** What scripts, configs and monitors rely on, as the built package has it. One line for each thing. */
export async function describeInterface(): Promise<string> {
  const program: Command = await built("./cli/program.js").createProgram([]);
  const ecosystems = Object.keys(built("./cli/project/ecosystems.js").CONFIG_MODULES);
  const sections = {
    "Commands and flags": commandLines(program, "envio"),
    "Keys of config.yaml": keyLines(built("./cli/project/config-json-schema.js").configJsonSchema(ecosystems), ""),
    Variables: literals(["cli", "runtime"], /"([A-Z]+(?:_[A-Z0-9]+)+)"/g).filter((name) => !NOT_VARIABLES.test(name)),
    "Routes of the API": literals(["runtime/api/server", "runtime/api/console"], /(?:===|PATH =) "(\/[\w/]*)"/g),
    "Routes of the indexer": literals(["runtime/operations"], /case "(\/[\w/]*)"/g),
    Metrics: literals(["runtime/operations"], /\b((?:envio|sluice)_\w+)"?[:,]/g),
  };
  const texts = Object.entries(sections).map(([title, lines]) => {
    if (lines.length === 0) throw new Error(`Nothing was found for "${title}".`);
    return [`# ${title}`, ...[...new Set(lines)].sort()].join("\n");
  });
  return `${texts.join("\n\n")}\n`;
}

function commandLines(command: Command, path: string): string[] {
  const choices = ({ argChoices }: { argChoices?: string[] }) => (argChoices ? ` (${argChoices.join(" | ")})` : "");
  const parameters = command.registeredArguments.map(
    (one) => ` ${one.required ? `<${one.name()}>` : `[${one.name()}]`}${one.variadic ? "..." : ""}${choices(one)}`,
  );
  return [
    path + parameters.join(""),
    ...command.aliases().map((alias) => `${path} (also ${alias})`),
    ...command.options.map((option) => `${path} ${option.flags}${choices(option)}`),
    ...command.commands.flatMap((child) => commandLines(child, `${path} ${child.name()}`)),
  ];
}

function keyLines(schema, path: string): string[] {
  if (typeof schema !== "object" || schema === null) return [];
  const variants = [...(schema.anyOf ?? []), ...(schema.oneOf ?? []), ...(schema.allOf ?? [])];
  const values = schema.enum ?? (schema.const === undefined ? [] : [schema.const]);
  // Left out: the ways to write any number or flag as text, or through a variable.
  if (schema.pattern === "\\$\\{" || values.includes("yes")) return [];
  return [
    ...(path && schema.type && !["object", "array"].includes(schema.type)
      ? [`${path}: ${values.join(" | ") || schema.type}`]
      : []),
    ...variants.flatMap((variant) => keyLines(variant, path)),
    ...keyLines(schema.items, `${path}[]`),
    ...keyLines(schema.additionalProperties, `${path}.*`),
    ...Object.entries(schema.properties ?? {}).flatMap(([key, value]) => {
      const inner = path ? `${path}.${key}` : key;
      const lines = keyLines(value, inner);
      return [
        ...(lines.length > 0 ? lines : [inner]),
        ...(schema.required?.includes(key) ? [`${inner} is required`] : []),
      ];
    }),
  ];
}

/** The first group of every match in these folders' sources. */
function literals(folders: string[], pattern: RegExp): string[] {
  return folders.flatMap((folder) =>
    readdirSync(join(repositoryRoot, folder), { recursive: true, encoding: "utf8" })
      .filter((file) => /(?<!\.test|\.fixture)\.ts$/.test(file))
      .flatMap((file) => [...readFileSync(join(repositoryRoot, folder, file), "utf8").matchAll(pattern)])
      .map((match) => match[1]!),
  );
}
