import { readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { findUp } from "../../../runtime/dialects/loading/module-format.js";
import { messageOf, SluiceError } from "../../../runtime/model/errors.js";
import type { Project } from "../../../runtime/model/project.js";
import { isFields, toList } from "../../../runtime/model/values.js";

/** How a project has set ReScript up. */
export type Setup = {
  readonly configFile: string;
  readonly folder: string;
  /** The ReScript packages whose modules its sources can name. */
  readonly dependencies: readonly string[];
  readonly sources: readonly { readonly folder: string; readonly isDeep: boolean }[];
  /** What the compiler puts in the place of `.res`. */
  readonly suffixes: readonly string[];
  /** Undefined where it is not installed. */
  readonly compiler: { readonly program: string; readonly major: number; readonly minor: number } | undefined;
};

function readJson(path: string, root: string): Record<string, unknown> {
  try {
    // The compiler allows a byte order mark, comments and trailing commas.
    const text = readFileSync(path, "utf8")
      .replace(/("(?:[^"\\]|\\.)*")|^\uFEFF|\/\/.*|\/\*[^]*?\*\//g, "$1")
      .replace(/("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])/g, "$1");
    const json: unknown = JSON.parse(text);
    if (isFields(json)) return json;
    throw new Error("it holds no object");
  } catch (cause) {
    throw new SluiceError(`Cannot read it: ${messageOf(cause)}`, { at: relative(root, path), cause });
  }
}

function readSources(written: unknown, parent: string): Setup["sources"] {
  return toList(written ?? []).flatMap((source) => {
    const { dir, subdirs } = isFields(source) ? source : { dir: source, subdirs: false };
    const folder = resolve(parent, String(dir));
    return [{ folder, isDeep: subdirs === true }, ...(Array.isArray(subdirs) ? readSources(subdirs, folder) : [])];
  });
}

function findCompiler(folder: string, root: string): Setup["compiler"] {
  const manifest = findUp(folder, "node_modules/rescript/package.json");
  if (manifest === undefined) return undefined;
  const { bin, version } = readJson(manifest, root);
  const [major = 0, minor = 0] = String(version).split(".").map(Number);
  return { program: join(dirname(manifest), isFields(bin) ? String(bin.rescript) : "rescript"), major, minor };
}

export function readSetup({ paths: { root } }: Project, configFile: string): Setup {
  const folder = dirname(configFile);
  const config = readJson(configFile, root);
  const lists = ["dependencies", "dev-dependencies", "bs-dependencies", "bs-dev-dependencies"];
  const specs = toList(config["package-specs"] ?? {});
  return {
    configFile,
    folder,
    dependencies: lists.flatMap((key) => toList(config[key] ?? []).map(String)),
    sources: readSources(config.sources, folder),
    suffixes: specs.map((spec) => String((isFields(spec) ? spec.suffix : undefined) ?? config.suffix ?? ".js")),
    compiler: findCompiler(folder, root),
  };
}
