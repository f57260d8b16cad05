import { existsSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { getCompilerOptionsFromTsConfig } from "ts-morph";
import { findHandlerFile, folderModules, isReScript } from "../../runtime/dialects/loading/handler-files.js";
import { isEsModule } from "../../runtime/dialects/loading/module-format.js";
import { pathWithin } from "../../runtime/dialects/loading/redirect.js";
import type { Contract, Project } from "../../runtime/model/project.js";
import type { Stub } from "./core/generator.js";
import { quote, toIdentifier } from "./core/output.js";
import { generatorOf } from "./generators.js";
import { writeIfChanged } from "./write-output.js";

const isJavaScript = (path: string): boolean => /\.[cm]?js$/.test(path);

const BUILD_FOLDERS = ["dist", "build", "out"];

function outDirOf(root: string): string | undefined {
  const tsconfig = join(root, "tsconfig.json");
  try {
    return existsSync(tsconfig) ? getCompilerOptionsFromTsConfig(tsconfig).options.outDir : undefined;
  } catch {
    return undefined;
  }
}

/** A stub there would hide that the build has not run, and the indexer would write no rows. */
function isCompilerOutput(path: string, root: string): boolean {
  if (isReScript(path)) return true;
  if (!isJavaScript(path)) return false;
  if ([".tsx", ".res"].some((ending) => existsSync(path.replace(/\.[cm]?js$/, ending)))) return true;
  if (BUILD_FOLDERS.includes(relative(root, path).split(sep)[0] ?? "")) return true;
  const outDir = outDirOf(root);
  return outDir !== undefined && pathWithin(outDir, path) !== undefined;
}

/** The contracts that lack a handler module, by the file that each should have. */
function missingHandlers(project: Project): Map<string, Contract[]> {
  const { root, handlerFolder } = project.paths;
  // Once there is any handler, no file name tells which contracts a folder covers.
  const isBare = folderModules(project).length === 0 && project.contracts.every(({ handler }) => handler === undefined);
  const missing = new Map<string, Contract[]>();
  for (const contract of project.contracts) {
    const inFolder = isBare && handlerFolder ? join(handlerFolder, toIdentifier(contract.name)) : undefined;
    const wanted = contract.handler ?? inFolder;
    if (wanted === undefined || findHandlerFile(wanted) !== undefined || isCompilerOutput(wanted, root)) continue;
    const path = /\.[cm]?[jt]s$/.test(wanted) ? wanted : `${wanted}.ts`;
    missing.set(path, [...(missing.get(path) ?? []), contract]);
  }
  return missing;
}

function printStub({ imports: { names, from }, statements }: Stub, path: string): string {
  const list = `{ ${names.join(", ")} }`;
  const isCommonJs = isJavaScript(path) && !isEsModule(path);
  const head = isCommonJs ? `const ${list} = require(${quote(from)});` : `import ${list} from ${quote(from)};`;
  return `${[isJavaScript(path) ? `// @ts-check\n${head}` : head, ...statements].join("\n\n")}\n`;
}

/** Gives the paths of the files that it wrote. */
export function writeStubs(project: Project): string[] {
  const missing = missingHandlers(project);
  for (const [path, contracts] of missing) {
    writeIfChanged(path, printStub(generatorOf(project).stub(contracts, project), path), project.paths.root);
  }
  return [...missing.keys()];
}
