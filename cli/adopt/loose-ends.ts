import { basename, dirname, join, resolve } from "node:path";
import type { Output } from "../../runtime/dialects/codegen/output.js";
import type { Project } from "../../runtime/model/project.js";
import { readOwnManifest } from "../init/own-manifest.js";
import { readHandlerSources } from "../project/dialect/handler-sources.js";
import { displayPath, listFolder, readTextIfAny } from "../project/files.js";
import { type Manifest, wantedVersion } from "./manifest.js";

const MISSING_COMMAND = /\benvio\s+(benchmark-summary|skills|tools|script)\b/;
const GENERATED_FILE = /(?<![\w/-])(?:\.\/)?generated\/[\w/.-]+\.(?:[jt]s|ya?ml)\b/g;
const GENERATED_SCRIPT = /\bgenerated\b.*\b(db-(?:setup|up|down))\b/;
const PACKAGE_IMPORT = /(?:\bfrom\s*|\brequire\()["']((?:@[\w.-]+\/)?\w[\w.-]*)["'/]/g;
/** What Envio's generated package brought into `node_modules`, and handlers import without declaring. */
const HOISTED = ["ethers", "viem", "bignumber.js", "postgres", "pino", "dotenv", "@envio-dev/hypersync-client"];

/** What the project's files rely on that Sluice does not give, and that only the user can settle. A sentence each. */
export function looseEnds(project: Project, output: Output, manifests: readonly Manifest[]): string[] {
  const { root, config } = project.paths;
  const templates = listFolder(dirname(config)).filter(
    (name) =>
      name.startsWith(`${basename(config)}.`) && !/^compat:/m.test(readTextIfAny(join(dirname(config), name)) ?? ""),
  );
  return [
    ...manifests.slice(0, 1).flatMap((manifest) => scriptEnds(project, output, manifest)),
    ...manifests
      .filter(({ overrides, resolutions, pnpm }) => "envio" in { ...overrides, ...resolutions, ...pnpm?.overrides })
      .map(
        ({ path }) => `${displayPath(root, path)} overrides the version of envio. Remove that, or it installs Envio.`,
      ),
    ...undeclaredImports(project, manifests).map(
      (name) => `Handlers import "${name}", which came with Envio. Add it to the dependencies.`,
    ),
    ...templates.map((name) => `If ${basename(config)} is made from ${name}, add the compat line there too.`),
  ];
}

function scriptEnds({ paths }: Project, output: Output, { scripts = {}, path }: Manifest): string[] {
  const generatedManifest = JSON.stringify(output[join(paths.output, "package.json")] ?? "");
  return Object.entries(scripts).flatMap(([name, script]) => {
    const command = MISSING_COMMAND.exec(script)?.[0];
    const task = GENERATED_SCRIPT.exec(script)?.[1];
    const files = (script.match(GENERATED_FILE) ?? []).filter((file) => !(resolve(dirname(path), file) in output));
    const instead = (file: string): string => (/Index\./.test(file) ? ' Use "envio start".' : "");
    return [
      ...(command === undefined ? [] : [`runs "${command}", which Sluice does not have.`]),
      ...(task === undefined || generatedManifest.includes(task)
        ? []
        : [`runs ${task} in generated code. Use "envio local db-migrate ${task.slice("db-".length)}".`]),
      ...files.map((file) => `uses ${file}, which Sluice does not write.${instead(file)}`),
    ].map((problem) => `The script "${name}" ${problem}`);
  });
}

function undeclaredImports({ contracts, paths }: Project, manifests: readonly Manifest[]): string[] {
  const sources = readHandlerSources(
    contracts.flatMap(({ handler }) => handler ?? []),
    paths.handlerFolder,
  );
  const imported = new Set(sources.flatMap(({ text }) => [...text.matchAll(PACKAGE_IMPORT)].map(([, name]) => name)));
  const { dependencies } = readOwnManifest();
  return HOISTED.filter(
    (name) =>
      imported.has(name) &&
      !(name in dependencies) &&
      manifests.every((each) => wantedVersion(each, name) === undefined),
  );
}
