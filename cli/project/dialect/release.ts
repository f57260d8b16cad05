import type { Dialect } from "../../../runtime/model/project.js";

/** An Envio release. Branch builds and ranges are reduced to one. */
export type Release = { readonly version: string; readonly alpha?: number | undefined };

/** The last release of each dialect that we know. For the alphas, it is the last that imports from `generated`. */
export const latest = {
  v0: { version: "0.0.8" },
  v1: { version: "1.3.1" },
  v2: { version: "2.32.0" },
  "v3-alpha": { version: "3.0.0", alpha: 23 },
  v3: { version: "3.8.0" },
} as const satisfies Record<Dialect["name"], Release>;

/** A branch build behaves like the release of the first date that it is before. */
const branchBuilds = [
  ["20230901", latest.v0.version],
  ["20231101", "0.0.16"],
  ["20240101", "0.0.22"],
  ["20240215", "0.0.29"],
  ["20240601", "0.0.41"],
  ["20240725", latest.v1.version],
] as const;

/** Reads `2.21.0`, `v1.2`, `3.0.0-alpha.18` and `0.0.0-main-20230807110852-46c91e3`. A bare major is its last release. */
export function parseRelease(text: string): Release | undefined {
  const date = /^v?0\.0\.0-.*?(20\d{6})/.exec(text)?.[1];
  if (date !== undefined) {
    return { version: branchBuilds.find(([before]) => date < before)?.[1] ?? latest.v2.version };
  }
  const match = /^v?([0-3])(?:\.(\d{1,3}))?(?:\.(\d{1,3}))?(-[\w.-]+)?$/.exec(text);
  if (match === null) return undefined;
  const [, major, minor, patch = "0", prerelease] = match;
  if (minor === undefined) {
    if (major === "3") return prerelease ? latest["v3-alpha"] : latest.v3;
    return [latest.v0, latest.v1, latest.v2][Number(major)];
  }
  // Envio went from 0.0.x to 1.0.0. Any other 0.x is this package's own version.
  if (major === "0" && Number(minor) > 0) return undefined;
  const version = [major, minor, patch].map(Number).join(".");
  const alpha = version === "3.0.0" ? /^-alpha(?:\.(\d{1,3}))?/.exec(prerelease ?? "") : null;
  return alpha === null ? { version } : { version, alpha: Number(alpha[1] ?? latest["v3-alpha"].alpha) };
}

/** As `compat` takes it. */
export function formatRelease({ version, alpha }: Release): string {
  return alpha === undefined ? version : `${version}-alpha.${alpha}`;
}

export function isAtLeast({ version }: Release, other: string): boolean {
  return rank(version) >= rank(other);
}

export function dialectName(release: Release): Dialect["name"] {
  if (isAtLeast(release, "3.0.0")) return release.alpha === undefined ? "v3" : "v3-alpha";
  if (isAtLeast(release, "2.0.0")) return "v2";
  return isAtLeast(release, "0.0.9") ? "v1" : "v0";
}

function rank(version: string): number {
  return version.split(".").reduce((sum, part) => sum * 1000 + Number(part), 0);
}
