import type { ChainsKey } from "./descriptor.js";

/** What shows how a project is written. None of its code has run. */
export type Marks = {
  readonly chainsKey: ChainsKey;
  /** The contracts' names, as in the config. */
  readonly contracts: readonly string[];
  /** The labels of all `requiredEntities`. */
  readonly labels: readonly string[];
  /** An event has `requiredEntities` or `isAsync`. */
  readonly hasLoaderKeys: boolean;
  /** The names of the schema's relation fields. */
  relations(): readonly string[];
  /** Whether a handler module matches, or a module of the project that one imports. */
  mentions(pattern: RegExp | string, options?: { readonly skipsReScript: boolean }): boolean;
};

/** A pattern for any of the names, which matches nothing if there are none. */
export function anyOf(names: readonly string[]): string {
  const safe = [...new Set(names)].filter((name) => /^[A-Za-z_$][\w$]*$/.test(name));
  return safe.length === 0 ? "(?!)" : `(?:${safe.map((name) => name.replaceAll("$", "\\$")).join("|")})`;
}
