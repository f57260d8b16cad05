import { existsSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { getCompilerOptionsFromTsConfig } from "ts-morph";
import type { Stub } from "../../runtime/dialects/codegen/generator.js";
import { quote, toIdentifier } from "../../runtime/dialects/codegen/output.js";
import { findHandlerFile, folderModules, isReScript } from "../../runtime/dialects/loading/handler-files.js";
import { isEsModule } from "../../runtime/dialects/loading/module-format.js";
import { pathWithin } from "../../runtime/dialects/loading/redirect.js";
import { chainsOf, type EcosystemChain, ecosystemsOf, isEcosystemChain } from "../../runtime/model/ecosystem.js";
import type { Contract, Project } from "../../runtime/model/project.js";
import { generatorOf } from "./dialect-modules.js";
import { loadEcosystemGenerator } from "./ecosystems.js";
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

/** What has handlers: a contract, or a chain that is not EVM. */
type Owner = Pick<Contract, "name" | "handler"> & { readonly contract?: Contract; readonly chain?: EcosystemChain };

/** Those that lack a handler module, by the file that each should have. */
function missingHandlers(project: Project): Map<string, Owner[]> {
  const owners: Owner[] = [
    ...project.contracts.map((contract) => ({ ...contract, contract })),
    ...project.chains
      .filter(isEcosystemChain)
      .map((chain) => ({ name: chain.source.ecosystem, handler: chain.source.handler, chain })),
  ];
  const { root, handlerFolder } = project.paths;
  // Once there is any handler, no file name tells which contracts a folder covers.
  const isBare = folderModules(project).length === 0 && owners.every(({ handler }) => handler === undefined);
  const missing = new Map<string, Owner[]>();
  for (const owner of owners) {
    const inFolder = isBare && handlerFolder ? join(handlerFolder, toIdentifier(owner.name)) : undefined;
    const wanted = owner.handler ?? inFolder;
    if (wanted === undefined || findHandlerFile(wanted) !== undefined || isCompilerOutput(wanted, root)) continue;
    const path = /\.[cm]?[jt]s$/.test(wanted) ? wanted : `${wanted}.ts`;
    missing.set(path, [...(missing.get(path) ?? []), owner]);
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
  for (const [path, owners] of missing) {
    const { imports, statements } = generatorOf(project).stub(
      owners.flatMap(({ contract }) => contract ?? []),
      project,
    );
    const chains = owners.flatMap(({ chain }) => chain ?? []);
    const others = ecosystemsOf({ chains }).flatMap((name) =>
      loadEcosystemGenerator(name).stub(chainsOf({ chains }, name)),
    );
    writeIfChanged(path, printStub({ imports, statements: [...statements, ...others] }, path), project.paths.root);
  }
  return [...missing.keys()];
}
