import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import { codeOf, SluiceError } from "../../runtime/model/errors.js";
import { closest } from "./suggest.js";

/** In mebibytes. Artifacts are large because they carry bytecode and syntax trees. */
export const sizeLimits = { config: 8, schema: 2, abi: 64, env: 1, other: 32 } as const;

/** A path as a user wrote it, on any system. */
export function resolvePath(folder: string, written: string): string {
  return resolve(folder, written.replaceAll("\\", "/"));
}

/** How messages name a file. */
export function displayPath(root: string, path: string): string {
  return relative(root, path).replaceAll("\\", "/") || ".";
}

/** A file's text, with `\n` line ends, however an editor saved it. Errors call the file `name`. */
export function readTextFile(path: string, name: string, limitMiB: number): string {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new SluiceError(`${name} is a folder, not a file.`);
    if (stats.size > limitMiB * 2 ** 20) throw new SluiceError(`${name} is larger than the limit of ${limitMiB} MiB.`);
    return decode(readFileSync(path))
      .replace(/^\uFEFF+/, "")
      .replace(/\r\n?/g, "\n");
  } catch (cause) {
    const code = codeOf(cause);
    if (code === undefined) throw cause;
    if (code !== "ENOENT") throw new SluiceError(`${name} cannot be read (${code}).`, { cause });
    const similar = closest(basename(path), listFolder(dirname(path)));
    throw new SluiceError(`${name} does not exist.`, { hint: similar && `Did you mean "${similar}"?`, cause });
  }
}

/** For files that are only evidence, where one that cannot be read is as good as none. */
export function readTextIfAny(path: string): string | undefined {
  try {
    return isFile(path) ? readTextFile(path, path, sizeLimits.other) : undefined;
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

/** Empty where there is no such folder. */
export function listFolder(folder: string, { recursive = false } = {}): string[] {
  try {
    return readdirSync(folder, { recursive, encoding: "utf8" }).sort();
  } catch {
    return [];
  }
}

function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  // Without a byte-order mark, UTF-16 shows in the zero byte of its first character.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
