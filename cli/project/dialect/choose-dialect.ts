import { allDialects, type NamedDescriptor } from "../../../runtime/dialects/catalog.js";
import type { ChainsKey } from "../../../runtime/dialects/descriptor.js";
import { compareReleases, formatRelease, type Release } from "../../../runtime/dialects/release.js";
import type { Rules } from "../../../runtime/dialects/rules.js";

export function dialectOf(release: Release): NamedDescriptor {
  const dialect = allDialects().findLast(({ first }) => compareReleases(first, release) <= 0);
  if (dialect === undefined) throw new Error(`No dialect has the release ${formatRelease(release)}.`);
  return dialect;
}

export function defaultDialect(key: ChainsKey): NamedDescriptor {
  const dialect = allDialects().findLast(({ defaultFor }) => defaultFor === key);
  if (dialect === undefined) throw new Error(`No dialect is the default for "${key}".`);
  return dialect;
}

/** For a look at a project's files while its own rules are not known. */
export function defaultRules(key: ChainsKey): Rules {
  const { rules, latest } = defaultDialect(key);
  return rules(latest);
}
