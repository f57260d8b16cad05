import { lstatSync, mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { codeOf, messageOf, SluiceError } from "../../runtime/model/errors.js";

/** Refuses, naming all that is in the way, unless every path can be created without replacing anything. */
export function checkPathsAreFree(folder: string, paths: readonly string[]): void {
  let obstacles: Set<string | undefined>;
  try {
    obstacles = new Set(paths.map((path) => obstacleTo(join(folder, path))));
  } catch (cause) {
    throw new SluiceError(`The folder ${folder} cannot be used: ${messageOf(cause)}`, { cause });
  }
  const taken = [...obstacles].filter((path) => path !== undefined);
  if (taken.length === 0) return;

  const hint = "Nothing was written. Choose another folder with --directory.";
  const file = taken.find((path) => path.length <= folder.length);
  if (file !== undefined) throw new SluiceError(`${file} is not a folder.`, { hint });
  const names = taken.map((path) => relative(folder, path)).sort();
  throw new SluiceError(`${folder} already has ${names.join(", ")}.`, { hint });
}

/** The path itself if it exists, or the file that stands where one of its folders would be. */
function obstacleTo(path: string): string | undefined {
  if (exists(path)) return path;
  let parent = dirname(path);
  while (!exists(parent) && parent !== dirname(parent)) parent = dirname(parent);
  return statSync(parent, { throwIfNoEntry: false })?.isDirectory() ? undefined : parent;
}

/** A link counts, even one that leads nowhere. */
function exists(path: string): boolean {
  try {
    lstatSync(path);
    return true;
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return false;
    throw error;
  }
}

/** Writes all of the files or none, and never over another. */
export function writeNewFiles(folder: string, files: ReadonlyMap<string, string | Buffer>): void {
  const made: string[] = [];
  try {
    for (const [name, content] of files) {
      const path = join(folder, name);
      const newFolder = mkdirSync(dirname(path), { recursive: true });
      if (newFolder !== undefined) made.push(newFolder);
      writeFileSync(path, "", { flag: "wx" });
      made.push(path);
      writeFileSync(path, content);
    }
  } catch (cause) {
    for (const path of made) rmSync(path, { recursive: true, force: true });
    throw new SluiceError(`The project could not be written: ${messageOf(cause)}`, { cause });
  }
}
