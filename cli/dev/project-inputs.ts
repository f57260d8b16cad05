import { createHash } from "node:crypto";
import { type Dirent, readdirSync, readFileSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { build } from "esbuild";
import { handlerFiles } from "../../runtime/dialects/loading/handler-files.js";
import type { Project } from "../../runtime/model/project.js";
import { isFile } from "../project/files.js";

const MAX_FILES_SEARCHED = 5_000;
const SOURCE_FILE = /\.([cm]?[jt]sx?|json|ya?ml|graphql)$/;

/** Even a build that fails writes there. */
const RESCRIPT_BUILD = [join("lib", "bs"), join("lib", "ocaml")];

/** The files that decide the rows: config, schema, ABIs, handlers, and all of the project's own that they import. */
export async function projectInputs(project: Project): Promise<string[]> {
  const { root, config, schema, abis, output } = project.paths;
  const handlers = handlerFiles(project);
  const imported = await build({
    absWorkingDir: root,
    entryPoints: handlers,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    outdir: output,
    write: false,
    metafile: true,
    logLevel: "silent",
  }).then(
    ({ metafile }) => Object.keys(metafile.inputs).map((path) => resolve(root, path)),
    // Node.js runs some things that esbuild cannot follow, such as an optional `require`.
    () => sourceFiles(root, output).filter((path) => !path.endsWith(".json")),
  );
  const isOwn = (path: string): boolean =>
    !path.startsWith(output + sep) && !relative(root, path).split(sep).includes("node_modules");
  return [...new Set([config, schema, ...abis, ...handlers, ...imported.filter(isOwn)])].sort();
}

/** Every file that might mend a broken project, when it cannot say which it needs. */
export function sourceFiles(root: string, output: string): string[] {
  const files: string[] = [];
  const folders = [root];
  for (const folder of folders) {
    if (files.length + folders.length > MAX_FILES_SEARCHED) break;
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name);
      if (entry.name.startsWith(".") || entry.name === "node_modules" || path === output) continue;
      if (RESCRIPT_BUILD.includes(relative(root, path))) continue;
      if (entry.isDirectory()) folders.push(path);
      else if (SOURCE_FILE.test(entry.name)) files.push(path);
    }
  }
  return files;
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    // Gone since it was listed, or not ours to read.
    return [];
  }
}

export function fingerprint(root: string, files: readonly string[]): string {
  const hash = createHash("sha256");
  for (const file of files.filter(isFile)) hash.update(`\0${relative(root, file)}\0`).update(readFileSync(file));
  return hash.digest("hex");
}
