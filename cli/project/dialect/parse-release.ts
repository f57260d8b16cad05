import { allDialects } from "../../../runtime/dialects/catalog.js";
import { majorOf, type Release } from "../../../runtime/dialects/release.js";

/** A branch build behaves like the release of the first date that it is before. */
const branchBuilds = [
  ["20230901", "0.0.8"],
  ["20231101", "0.0.16"],
  ["20240101", "0.0.22"],
  ["20240215", "0.0.29"],
  ["20240601", "0.0.41"],
  ["20240725", "1.3.1"],
] as const;

const LATER_BRANCH_BUILDS = "2.32.0";

/** Reads `2.21.0`, `v1.2`, `3.0.0-alpha.18` and `0.0.0-main-20230807110852-46c91e3`. A bare major is its last release. */
export function parseRelease(text: string): Release | undefined {
  const date = /^v?0\.0\.0-.*?(20\d{6})/.exec(text)?.[1];
  if (date !== undefined)
    return { version: branchBuilds.find(([before]) => date < before)?.[1] ?? LATER_BRANCH_BUILDS };
  const match = /^v?(0|[1-9]\d*)(?:\.(\d{1,3}))?(?:\.(\d{1,3}))?(-[\w.-]+)?$/.exec(text);
  if (match === null) return undefined;
  const [, major, minor, patch = "0", prerelease = ""] = match;
  const known = allDialects()
    .map(({ latest }) => latest)
    .filter((release) => majorOf(release) === Number(major));
  if (known.length === 0) return undefined;
  const lastAlpha = prerelease === "" ? undefined : known.findLast(({ alpha }) => alpha !== undefined);
  if (minor === undefined) return lastAlpha ?? known.at(-1);
  // Envio went from 0.0.x to 1.0.0. Any other 0.x is this package's own version.
  if (major === "0" && Number(minor) > 0) return undefined;
  const version = [major, minor, patch].map(Number).join(".");
  // An alpha differs from its version only where a dialect says so.
  const alpha = /^-alpha(?:\.(\d{1,3}))?/.exec(prerelease);
  return alpha && version === lastAlpha?.version
    ? { version, alpha: Number(alpha[1] ?? lastAlpha.alpha) }
    : { version };
}
