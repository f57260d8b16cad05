import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import type { Output } from "../../runtime/dialects/codegen/output.js";
import { pathWithin } from "../../runtime/dialects/loading/redirect.js";
import { messageOf, SluiceError } from "../../runtime/model/errors.js";
import type { Project } from "../../runtime/model/project.js";
import { hasHash, hashOf, hashPlan, manifestPath, printManifest, readIfThere, readManifest } from "./manifest.js";
import { printDeclarations } from "./print.js";
import { setAsideEnvioOutput } from "./set-aside.js";

/** Leaves an equal file alone, so that watchers and editors see no change. */
export function writeIfChanged(path: string, text: string, root: string): void {
  if (readIfThere(path) === text) return;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } catch (cause) {
    throw new SluiceError(`Cannot write ${relative(root, path)}: ${messageOf(cause)}`, {
      hint: 'Where the project is read-only when it runs, run "envio codegen" beforehand.',
      cause,
    });
  }
}

/** Whether the folder is plainly meant for generated code, by Sluice or by Envio before it. */
function isForGeneratedCode(folder: string): boolean {
  if (["generated", ".envio"].includes(basename(folder)) || existsSync(manifestPath(folder))) return true;
  return /"name":\s*"generated"/.test(readIfThere(join(folder, "package.json")) ?? "");
}

function checkFolder({ paths, contracts }: Project, planned: readonly string[]): void {
  const { root, output } = paths;
  const sources = [paths.config, paths.schema, ...contracts.flatMap(({ handler }) => handler ?? [])];
  const atRisk = isForGeneratedCode(output) ? sources : [...sources, ...planned.filter(existsSync)];
  const own = atRisk.find((path) => pathWithin(output, path) !== undefined);
  if (own === undefined) return;
  throw new SluiceError(`The folder for generated code holds a file of yours, ${relative(root, own)}.`, {
    hint: 'Give it a folder of its own, with "output" in the config or with --output-directory.',
  });
}

export function writeOutput(project: Project, output: Output): void {
  const { root, output: folder } = project.paths;
  checkFolder(project, Object.keys(output));
  setAsideEnvioOutput(project.paths);
  const earlier = readManifest(folder);

  const files = new Map<string, string>();
  for (const [path, content] of Object.entries(output)) {
    const text = typeof content === "string" ? content : printDeclarations(content);
    writeIfChanged(path, text, root);
    files.set(path, hashOf(text));
  }
  for (const [path, hash] of earlier?.files ?? []) {
    if (!files.has(path) && pathWithin(folder, path) !== undefined && hasHash(path, hash)) rmSync(path);
  }
  writeIfChanged(manifestPath(folder), printManifest(folder, { plan: hashPlan(folder, output), files }), root);
}
