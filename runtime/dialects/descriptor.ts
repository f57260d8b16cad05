import type { Marks } from "./marks.js";
import type { Release } from "./release.js";
import type { Rules } from "./rules.js";

/** The key under which a config lists its chains. */
export type ChainsKey = "networks" | "chains";

/**
 * What a dialect's `dialect.ts` exports as `dialect`. Every command that reads a project loads all descriptors, so
 * they import neither adapters nor generators.
 */
export type Descriptor = {
  /** It has every release from this one until the first of the next dialect. */
  readonly first: Release;
  /** The last of its releases that we know, which is what `compat` means by a bare major. */
  readonly latest: Release;
  readonly chainsKeys: readonly ChainsKey[];
  /** Projects with this key are of this dialect unless something says otherwise. The newest claim holds. */
  readonly defaultFor?: ChainsKey;
  /** For a project that names no release: the one that its handlers show, if it is of this dialect. */
  recognise?(marks: Marks): Release | undefined;
  rules(release: Release): Rules;
};
