// A dialect is a folder here that has a `dialect.ts`, and its name is the folder's. Nothing lists them.
import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { extname, join } from "node:path";
import type { Dialect } from "../model/project.js";
import type { Descriptor } from "./descriptor.js";
import { compareReleases } from "./release.js";
import type { Rules } from "./rules.js";

export type NamedDescriptor = Descriptor & { readonly name: string };

const load = createRequire(__filename);

/** `module` is a path within the dialect's folder, with no ending. */
export function hasModule(dialect: string, module: string): boolean {
  return existsSync(join(__dirname, dialect, module + extname(__filename)));
}

export function loadModule(dialect: string, module: string): unknown {
  return load(`./${dialect}/${module}.js`);
}

const descriptorOf = (name: string): Descriptor => (loadModule(name, "dialect") as { dialect: Descriptor }).dialect;

let all: readonly NamedDescriptor[] | undefined;

/** Oldest first. */
export function allDialects(): readonly NamedDescriptor[] {
  return (all ??= readdirSync(__dirname, { withFileTypes: true })
    .filter((entry) => !entry.isFile() && hasModule(entry.name, "dialect"))
    .map(({ name }) => ({ ...descriptorOf(name), name }))
    .sort((a, b) => compareReleases(a.first, b.first)));
}

const known = new WeakMap<Dialect, Rules>();

export function rulesOf(dialect: Dialect): Rules {
  const rules = known.get(dialect) ?? descriptorOf(dialect.name).rules(dialect);
  known.set(dialect, rules);
  return rules;
}
