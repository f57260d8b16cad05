import type { Logger } from "../../runtime/model/logger.js";
import { changesBetween } from "../../runtime/store/changes.js";
import type { Database } from "../../runtime/store/database.js";
import type { Deployment } from "../../runtime/store/deployment.js";
import { bulleted } from "../../runtime/store/differences.js";
import { chooseVersion, type Intent } from "../../runtime/store/versions/choose-version.js";
import { readVersions, type Version } from "../../runtime/store/versions/versions.js";

export type Place = { readonly database: Database; readonly schemaName: string; readonly logger: Logger };

/** The version that a process indexes, and the one that it serves. Neither exists before the first start. */
export type Placed = { readonly own: Version | undefined; readonly live: Version | undefined };

/** Finds the stored version that is this project's. For a redeploy it makes one, if there is none. */
export async function placeProject(place: Place, wanted: Deployment, intent: Intent): Promise<Placed> {
  const versions = await readVersions(place.database.pool, place.schemaName);
  const { live } = versions;
  const own = chooseVersion(versions, wanted, intent);
  if (own === "build" || own?.slot === "next") {
    return (await import("./begin-redeploy.js")).beginRedeploy(place, wanted, intent);
  }
  if (own?.slot === "live" && !intent.reset) {
    const { rebuild, handlers, inPlace } = changesBetween(own.deployment, wanted, own.chains);
    if (rebuild.length === 0 && inPlace.length > 0) place.logger.info(`Changing in place:\n${bulleted(inPlace)}`);
    if (rebuild.length === 0 && handlers.length > 0 && own.chains.some((chain) => chain.eventsProcessed > 0)) {
      place.logger.warn(
        `The handlers differ from those that wrote the stored rows:\n${bulleted(handlers)}\n` +
          "  The rows stay, and the change applies from here on. To index again with no downtime, add --redeploy.",
      );
    }
  }
  return { own, live };
}
