import { changesBetween } from "../../runtime/store/changes.js";
import type { Deployment } from "../../runtime/store/deployment.js";
import { bulleted } from "../../runtime/store/differences.js";
import { beginBuild } from "../../runtime/store/versions/build.js";
import { chooseVersion, type Intent } from "../../runtime/store/versions/choose-version.js";
import { isBusy, rehearseTakeOver } from "../../runtime/store/versions/take-over.js";
import { changeVersions, selectVersions } from "../../runtime/store/versions/versions.js";
import { redeployNotes } from "./make-plan.js";
import type { Place, Placed } from "./place-project.js";
import { tellingWait } from "./telling-wait.js";

/** Makes the tables of a new version, or finds those of a build that was cut short, and checks that it can go live. */
export async function beginRedeploy(place: Place, wanted: Deployment, intent: Intent): Promise<Placed> {
  const { database, schemaName, logger } = place;
  const placed = await changeVersions(database.pool, schemaName, "begin a redeploy", async (transaction, versions) => {
    // Another process may have begun the same build since the caller looked.
    const own = chooseVersion(versions, wanted, intent);
    const { live } = versions;
    if (own !== "build" || live === undefined) return { own: own === "build" ? undefined : own, live };
    const { rebuild, handlers } = changesBetween(live.deployment, wanted, live.chains);
    const keepEffects = !intent.reset && handlers.length === 0 && live.deployment.code !== undefined;
    await beginBuild(transaction, { ...versions, live }, wanted, {
      keepEffects: keepEffects && !live.deployment.isMixed,
    });
    const reasons = [...rebuild, ...handlers];
    if (reasons.length > 0) logger.info(`The new version differs from the live one:\n${bulleted(reasons)}`);
    for (const note of redeployNotes(versions, wanted, intent)) logger.warn(note);
    return { own: (await selectVersions(transaction.db, schemaName)).next, live };
  });
  // On tables that have rows, a rehearsal would build users' indexes and constraints while readers wait.
  if (placed.own?.slot !== "next" || placed.own.chains.some((chain) => chain.eventsProcessed > 0)) return placed;
  const rehearsal = rehearseTakeOver(database.pool, schemaName, placed.own.id);
  await tellingWait(place, "The rehearsal of the take-over", rehearsal).catch((error: unknown) => {
    if (!isBusy(error)) throw error;
    logger.warn("The tables are too busy for a rehearsal of the take-over, so the build goes on without one.");
  });
  return placed;
}
