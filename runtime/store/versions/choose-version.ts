import { changesBetween } from "../changes.js";
import type { Deployment } from "../deployment.js";
import type { Version, Versions } from "./versions.js";

export type Intent = { readonly redeploy: boolean; readonly reset: boolean };

/** The same handlers write it, and its tables fit, at most after changes in place. */
export function isOf(version: Version | undefined, wanted: Deployment): version is Version {
  if (version === undefined) return false;
  const { rebuild, handlers } = changesBetween(version.deployment, wanted, version.chains);
  return rebuild.length === 0 && handlers.length === 0;
}

/**
 * The version that a start goes on with, or "build" for a new one beside the live one. A project that has been
 * replaced goes on with the previous version: were it to build, a restart would undo a redeploy or a rollback.
 */
export function chooseVersion(
  { live, next, previous }: Versions,
  wanted: Deployment,
  { redeploy, reset }: Intent,
): Version | "build" | undefined {
  if (live === undefined) return undefined;
  if (reset) return redeploy ? "build" : live;
  if (!redeploy) return [live, previous].find((version) => isOf(version, wanted)) ?? live;
  const own = [live, next, previous].filter((version) => isOf(version, wanted));
  return own.find(({ deployment }) => !deployment.isMixed) ?? (own.includes(live) ? undefined : own[0]) ?? "build";
}
