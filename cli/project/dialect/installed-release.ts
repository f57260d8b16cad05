import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { z } from "zod";
import { majorOf, type Release } from "../../../runtime/dialects/release.js";
import { readTextIfAny } from "../files.js";
import { parseRelease } from "./parse-release.js";

const lockfiles: Readonly<Record<string, RegExp>> = {
  "pnpm-lock.yaml": /^ {2}['"]?\/?envio[@/](\d[\w.-]*?)(?:[(_].*)?['"]?:/gm,
  "package-lock.json": /"(?:node_modules\/)?envio": \{\s*"version": "([^"]+)"/g,
  "yarn.lock": /^"?envio@.*\n\s+version:? "?([\w.-]+)/gm,
  "bun.lock": /"envio": \["envio@(\d[^"]*)"/g,
};

/** The Envio release that the nearest `package.json` asks for, or that a lockfile settled on. */
export function installedRelease(folder: string): Release | undefined {
  const folders = upToRepository(folder);
  const wanted = firstOf(folders, (each) => dependencyIn(join(each, "package.json")));
  // A URL, a path or an alias installs this package, whose version says nothing about the project.
  if (wanted !== undefined && /^(?!catalog:).*[:/]|\.tgz$/.test(wanted)) return undefined;
  const exact = wanted !== undefined && /^=?v?\d+\.\d+\.\d/.test(wanted);
  const floor = parseRelease(/\d[\w.-]*/.exec(wanted ?? "")?.[0].replace(/(\.x)+$|\.$/, "") ?? "");
  if (exact) return floor;
  const locked = firstOf(folders, lockedIn) ?? [];
  const fitting = locked.filter((release) => floor === undefined || majorOf(release) === majorOf(floor));
  // A workspace may lock several releases, and then it does not say which is this project's.
  return fitting.length === 1 ? fitting[0] : floor;
}

export function upToRepository(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder || existsSync(join(folder, ".git")) ? [folder] : [folder, ...upToRepository(parent)];
}

function firstOf<Value>(folders: readonly string[], read: (folder: string) => Value | undefined): Value | undefined {
  for (const folder of folders) {
    const value = read(folder);
    if (value !== undefined) return value;
  }
  return undefined;
}

function dependencyIn(path: string): string | undefined {
  const text = readTextIfAny(path);
  if (!text?.includes('"envio"')) return undefined;
  const group = z.object({ envio: z.string().optional() }).optional();
  const manifest = z.object({ dependencies: group, devDependencies: group, optionalDependencies: group });
  try {
    const { dependencies, devDependencies, optionalDependencies } = manifest.parse(JSON.parse(text));
    return dependencies?.envio ?? devDependencies?.envio ?? optionalDependencies?.envio;
  } catch {
    return undefined;
  }
}

function lockedIn(folder: string): Release[] | undefined {
  for (const [name, pattern] of Object.entries(lockfiles)) {
    const matches = readTextIfAny(join(folder, name))?.matchAll(pattern) ?? [];
    const versions = new Set([...matches].map(([, version = ""]) => version));
    if (versions.size > 0) return [...versions].flatMap((version) => parseRelease(version) ?? []);
  }
  return undefined;
}
