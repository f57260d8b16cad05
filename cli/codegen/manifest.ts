import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import type { Output } from "../../runtime/dialects/codegen/output.js";
import { isFields } from "../../runtime/model/values.js";

/** What the last run wrote. It tells whether that is still current, and which files codegen may delete. */
export type Manifest = {
  /** The hash of what was to be written. */
  readonly plan: string;
  /** The hash of each file, by absolute path. */
  readonly files: ReadonlyMap<string, string>;
};

export const manifestPath = (folder: string): string => join(folder, ".codegen.json");

export function hashOf(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 32);
}

function byRelativePath<Value>(folder: string, entries: Iterable<[string, Value]>): Record<string, Value> {
  return Object.fromEntries([...entries].map(([path, value]) => [relative(folder, path).replaceAll(sep, "/"), value]));
}

export function hashPlan(folder: string, output: Output): string {
  return hashOf(JSON.stringify(byRelativePath(folder, Object.entries(output))));
}

/** Undefined where there is no such file. */
export function readIfThere(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

export function hasHash(path: string, hash: string): boolean {
  const text = readIfThere(path);
  return text !== undefined && hashOf(text) === hash;
}

/** Undefined if it is missing or damaged. */
export function readManifest(folder: string): Manifest | undefined {
  try {
    const stored: unknown = JSON.parse(readFileSync(manifestPath(folder), "utf8"));
    if (!isFields(stored) || !isFields(stored.files)) return undefined;
    const files = Object.entries(stored.files).map(([path, hash]) => [resolve(folder, path), String(hash)] as const);
    return { plan: String(stored.plan), files: new Map(files) };
  } catch {
    return undefined;
  }
}

/** Whether the last run wrote this very output, and no file has changed since. */
export function isWritten(folder: string, output: Output): boolean {
  const manifest = readManifest(folder);
  return (
    manifest?.plan === hashPlan(folder, output) && [...manifest.files].every(([path, hash]) => hasHash(path, hash))
  );
}

export function printManifest(folder: string, { plan, files }: Manifest): string {
  return `${JSON.stringify({ plan, files: byRelativePath(folder, files) }, undefined, 2)}\n`;
}
