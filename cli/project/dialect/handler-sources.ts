import { dirname, join, resolve } from "node:path";
import { isFile, listFolder, readTextIfAny } from "../files.js";

export type HandlerSource = { readonly path: string; readonly text: string };

const MAX_FILES = 2000;
const EXTENSION = /(\.bs|\.res)?\.[cm]?[jt]s$|\.res$/;
const ENDINGS = [".ts", ".js", ".mts", ".cts", ".mjs", ".cjs", ".res", "/index.ts", "/index.js"];
const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*["'](\.{1,2}(?:\/[^"'\n]*)?)["']/g;

/** The text of the handler modules, and of the project's own modules that they import. None of it is run. */
export function readHandlerSources(modules: readonly string[], folder?: string): HandlerSource[] {
  const inFolder =
    folder === undefined ? [] : listFolder(folder, { recursive: true }).map((name) => join(folder, name));
  const wanted = new Set([...modules, ...inFolder.filter((path) => EXTENSION.test(path))]);
  const sources = new Map<string, HandlerSource>();
  for (const target of wanted) {
    const path = findSource(target);
    if (path === undefined || sources.has(path)) continue;
    const text = readTextIfAny(path) ?? "";
    sources.set(path, { path, text });
    if (sources.size === MAX_FILES) break;
    for (const [, specifier = ""] of text.matchAll(RELATIVE_IMPORT)) {
      if (!/\/(generated|node_modules)(\/|$)/.test(specifier)) wanted.add(resolve(dirname(path), specifier));
    }
  }
  return [...sources.values()];
}

/** A config or an import may name a compiler's output, of which only the source exists yet. */
function findSource(target: string): string | undefined {
  const stem = target.replace(EXTENSION, "");
  return [target, ...ENDINGS.map((ending) => stem + ending)].find((path) => EXTENSION.test(path) && isFile(path));
}

export function mentions(sources: readonly HandlerSource[], pattern: RegExp): boolean {
  return sources.some(({ text }) => pattern.test(text));
}
