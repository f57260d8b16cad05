/** An Envio release. Branch builds and ranges are reduced to one. */
export type Release = {
  /** `major.minor.patch`. */
  readonly version: string;
  /** The N of `-alpha.N`, which can be 0. */
  readonly alpha?: number | undefined;
};

/** As `compat` takes it. */
export function formatRelease({ version, alpha }: Release): string {
  return alpha === undefined ? version : `${version}-alpha.${alpha}`;
}

export const majorOf = ({ version }: Release): number => Number.parseInt(version);

/** An alpha counts as the version that it leads to. */
export function isAtLeast({ version }: Release, other: string): boolean {
  return rank(version) >= rank(other);
}

/** Oldest first, with a version's alphas before it. */
export function compareReleases(a: Release, b: Release): number {
  const stage = ({ alpha = Number.MAX_SAFE_INTEGER }: Release): number => alpha;
  return rank(a.version) - rank(b.version) || stage(a) - stage(b);
}

function rank(version: string): number {
  return version.split(".").reduce((sum, part) => sum * 1000 + Number(part), 0);
}
