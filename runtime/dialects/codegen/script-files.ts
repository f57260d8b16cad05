import { relative, sep } from "node:path";
import type { Project } from "../../model/project.js";
import { HEADER, type Output, quote } from "./output.js";

export const script = (...lines: string[]): string => [HEADER, ...lines, ""].join("\n");

/** What projects run in the generated package, as in `pnpm -C generated run db-setup`. */
export const PACKAGE_SCRIPTS = {
  start: "node envio.js start",
  "db-setup": "node envio.js local db-migrate setup",
  "db-up": "node envio.js local db-migrate up",
  "db-down": "node envio.js local db-migrate down",
};

/** Older `start` scripts run a file of the generated package, and not the command. These lead back to it. */
export function scriptFiles({ paths: { root, config, output } }: Project): Output {
  const path = (from: string, to: string): string => quote(relative(from, to).replaceAll(sep, "/"));
  const start = script('process.argv.splice(2, 0, "start");', 'require("../envio.js");');
  return {
    "envio.js": script(
      `const root = require("node:path").join(__dirname, ${path(output, root)});`,
      `process.argv.push("--directory", root, "--config", ${path(root, config)}, "--output-directory", __dirname);`,
      'require("envio/dist/cli/main.js");',
    ),
    "src/Index.bs.js": start,
    "src/Index.res.js": start,
  };
}

/** `src/ConfigYAML`, under each of its suffixes. */
export function configFiles(): Output {
  const functions = ["getConfigByChainId", "getGeneratedByChainId"];
  const code = script(...functions.map((name) => `exports.${name} = require("envio").internal.config.chainConfig;`));
  const types = script(
    'import type { internal } from "envio";',
    "export type contract = internal.config.ContractConfig;",
    "export type configYaml = internal.config.ChainConfig;",
    ...functions.map((name) => `export declare const ${name}: typeof internal.config.chainConfig;`),
  );
  const files = ["gen", "bs", "res"].flatMap((suffix) => [
    [`src/ConfigYAML.${suffix}.js`, code],
    [`src/ConfigYAML.${suffix}.d.ts`, types],
  ]);
  return Object.fromEntries(files);
}
