import { SluiceError } from "../../runtime/model/errors.js";
import { liveHolders } from "../../runtime/store/standby.js";
import { queriesOn } from "../../runtime/store/transaction.js";
import { isBusy, takeOver } from "../../runtime/store/versions/take-over.js";
import { readVersions } from "../../runtime/store/versions/versions.js";
import { exposeInHasura, withDatabase } from "../docker/migrate.js";
import type { GlobalOptions } from "../global-options.js";
import { locateProject } from "../project/locate-project.js";
import { reportTakeOver } from "./promotion.js";
import { tellingWait } from "./telling-wait.js";

/** The database records both versions, so this needs the code of neither. */
export async function rollback(options: GlobalOptions): Promise<void> {
  const { root, env } = locateProject(options, process.env);
  await withDatabase(root, env, async (target) => {
    const { database, schemaName, logger } = target;
    const { previous } = await readVersions(database.pool, schemaName);
    const writers = previous && (await liveHolders(queriesOn(database.pool, previous.schemaName), previous.schemaName));
    const taken =
      previous &&
      (await tellingWait(target, "The rollback", takeOver(database.pool, schemaName, previous.id)).catch(explainBusy));
    if (previous === undefined || taken === undefined) {
      throw new SluiceError(`There is no previous version of the schema "${schemaName}".`, {
        hint: "envio start --redeploy leaves one, until envio prune drops it.",
      });
    }
    const blocks = previous.chains.map(({ chainId, progressBlock }) => `chain ${chainId} at block ${progressBlock}`);
    const finishing = reportTakeOver(target, taken, `Rolled back, with ${blocks.join(", ")}.`);
    if (writers?.length === 0) logger.warn("Nothing is indexing it. Run envio start with that version's project.");
    await exposeInHasura(target, previous.deployment, "start that version's project").finally(() => finishing);
  });
}

function explainBusy(cause: unknown): never {
  if (!isBusy(cause)) throw cause;
  throw new SluiceError("Long queries or transactions keep the live tables busy.", {
    hint: "Nothing was changed. Try again, or end them: pg_stat_activity lists them.",
    cause,
  });
}
