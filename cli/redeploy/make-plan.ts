import type { Pool } from "pg";
import { changesBetween } from "../../runtime/store/changes.js";
import type { Deployment } from "../../runtime/store/deployment.js";
import { type Intent, isOf } from "../../runtime/store/versions/choose-version.js";
import { describeDependent, sortDependents } from "../../runtime/store/versions/sort-dependents.js";
import { lookAtVersions, type Slot, type Versions } from "../../runtime/store/versions/versions.js";

/** What a change can need, from least to most, with the exit code of `envio plan`. A failure exits with 1. */
export const EXIT_CODES = { nothing: 0, "in-place": 2, choice: 3, rebuild: 4 } as const;

export type Needs = keyof typeof EXIT_CODES;

/** What `envio plan --json` prints. */
export type Plan = {
  readonly needs: Needs;
  readonly changes: readonly { readonly needs: Needs; readonly text: string }[];
  /** What a redeploy would do with the objects that users have built on the tables. */
  readonly dependents: { readonly kept: readonly string[]; readonly obstacles: readonly string[] };
  readonly notes: readonly string[];
  readonly versions: readonly {
    readonly slot: Slot;
    readonly schema: string;
    /** When it came into its slot, in ISO 8601. */
    readonly since: string;
    readonly isThisProject: boolean;
    readonly chains: readonly { readonly chainId: number; readonly block: number }[];
  }[];
};

export function makePlan(pool: Pool, schemaName: string, wanted: Deployment): Promise<Plan> {
  return lookAtVersions(pool, schemaName, async ({ db }, versions) => {
    const { live } = versions;
    const found = live
      ? changesBetween(live.deployment, wanted, live.chains)
      : { rebuild: [], handlers: [], inPlace: ["nothing is stored yet, and the tables will be created"] };
    const changes = [
      ...found.rebuild.map((text) => ({ needs: "rebuild" as const, text })),
      ...found.handlers.map((text) => ({ needs: "choice" as const, text })),
      ...found.inPlace.map((text) => ({ needs: "in-place" as const, text })),
    ];
    const needs = changes[0]?.needs ?? "nothing";
    const mayRedeploy = live !== undefined && (needs === "rebuild" || needs === "choice" || live.deployment.isMixed);
    const { kept = [], obstacles = [] } = mayRedeploy ? await sortDependents(db, live, wanted) : {};
    return {
      needs,
      changes,
      dependents: { kept: kept.map(describeDependent), obstacles },
      notes: [
        ...storedNotes(versions, wanted),
        ...(mayRedeploy ? redeployNotes(versions, wanted, { reset: false }) : []),
      ],
      versions: Object.values(versions).map((version) => ({
        slot: version.slot,
        schema: version.schemaName,
        since: new Date(version.since).toISOString(),
        chains: version.chains.map(({ chainId, progressBlock }) => ({ chainId, block: progressBlock })),
        isThisProject: isOf(version, wanted),
      })),
    };
  });
}

function storedNotes({ live }: Versions, wanted: Deployment): string[] {
  if (live === undefined) return [];
  if (live.deployment.code === undefined) {
    return ["The live version has no record of its handlers, so they were not compared. envio start makes one."];
  }
  return live.deployment.isMixed && isOf(live, wanted)
    ? ["Earlier rows were written by other handlers. envio start --redeploy indexes them again."]
    : [];
}

/** What a redeploy does that the user might not expect. */
export function redeployNotes(
  { live, next, previous }: Versions,
  wanted: Deployment,
  { reset }: Pick<Intent, "reset">,
): string[] {
  const goesOn = (version: typeof live): boolean => !reset && isOf(version, wanted) && !version.deployment.isMixed;
  if (goesOn(previous) && !goesOn(next)) {
    return ["This project is the previous version. envio rollback makes it live, and --redeploy -r builds it anew."];
  }
  const shared = live?.deployment.schema.entities.filter((entity) => entity.shared) ?? [];
  return [
    ...(next === undefined || goesOn(next) ? [] : ["A redeploy discards the unfinished build that is there."]),
    ...(previous === undefined ? [] : ["The take-over drops the previous version, and keeps the live one instead."]),
    ...shared.map(
      ({ name }) => `What other programs wrote to ${name}, which is @shared, is not copied. It stays in the old table.`,
    ),
  ];
}
