import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { isEcosystemChain } from "../../model/ecosystem.js";
import { ErrorList, SluiceError } from "../../model/errors.js";
import type { Project } from "../../model/project.js";
import { compareText } from "../../model/text.js";

const MODULE = /\.[cm]?[jt]s$/;
const NOT_A_HANDLER = /\.test\.|\.spec\.|_test\.|\.d\.[cm]?ts$/;
const RESCRIPT_OUTPUT = /\.(?:bs|res)\.[cm]?js$/;

/** The modules in the project's handler folder, in an order that is the same on every machine. */
export function folderModules({ paths: { handlerFolder } }: Project): string[] {
  if (handlerFolder === undefined || !existsSync(handlerFolder)) return [];
  return readdirSync(handlerFolder, { recursive: true, encoding: "utf8" })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => MODULE.test(path) && !NOT_A_HANDLER.test(path) && !/(^|\/)(\.|node_modules\/)/.test(path))
    .sort(compareText)
    .map((path) => join(handlerFolder, path))
    .filter(isFile);
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** The file behind a contract's `handler`, which like an import may lack its extension or say `.js` for `.ts`. */
export function findHandlerFile(path: string): string | undefined {
  const endings = ["", ".ts", ".js", "/index.ts", "/index.js"];
  return [...endings.map((ending) => path + ending), path.replace(/\.([cm]?)js$/, ".$1ts")].find(isFile);
}

export function isReScript(path: string): boolean {
  return path.endsWith(".res") || RESCRIPT_OUTPUT.test(path);
}

/** Every module to load, in order and each once. */
export function handlerFiles(project: Project): string[] {
  const { root, config, handlerFolder } = project.paths;
  const files = folderModules(project);
  const errors = new Map<string, SluiceError>();
  const ofChains = project.chains
    .filter(isEcosystemChain)
    .map(({ id, source }) => ({ name: `chain ${id}`, handler: source.handler }));
  for (const { name, handler } of [...project.contracts, ...ofChains]) {
    if (handler === undefined) continue;
    const file = handler.endsWith(".res") ? undefined : findHandlerFile(handler);
    if (file !== undefined) files.push(file);
    else if (!errors.has(handler)) errors.set(handler, missingHandler(name, relative(root, handler)));
  }
  if (errors.size > 0) throw new ErrorList([...errors.values()]);
  if (files.length === 0 && handlerFolder !== undefined) {
    throw new SluiceError(`There are no handlers in ${relative(root, handlerFolder)}.`, {
      at: relative(root, config),
      hint: 'Run "envio codegen" to get a stub for each contract.',
    });
  }
  return [...new Set(files.map((file) => realpathSync(file)))];
}

function missingHandler(contract: string, at: string): SluiceError {
  if (at.endsWith(".res")) {
    return new SluiceError(`The handler of ${contract} is a ReScript source.`, {
      at,
      hint: 'Name the file that the compiler makes of it, with the "suffix" of rescript.json.',
    });
  }
  if (isReScript(at)) {
    return new SluiceError(`The handler of ${contract} has not been compiled.`, {
      at,
      hint: 'Install the project\'s "rescript" package, and check "sources" and "suffix" in its rescript.json.',
    });
  }
  return new SluiceError(`The handler file of ${contract} does not exist.`, {
    at,
    hint: 'Correct "handler" in the config, build the file if a compiler makes it, or run "envio codegen" for a stub.',
  });
}
