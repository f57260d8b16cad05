import { existsSync } from "node:fs";
import { join } from "node:path";
import { readServerSettings } from "../../runtime/store/database-settings.js";
import { openDatabase, readSchemaName } from "../../runtime/store/open-database.js";
import { dropStore } from "../../runtime/store/prepare-store.js";
import { readContainerRecord } from "./container-record.js";
import { type ContainerOptions, removeContainers } from "./containers.js";

/** `envio stop`. It deletes only data that Sluice keeps itself, never that in a PostgreSQL that the user configured. */
export async function stopProject(options: ContainerOptions): Promise<void> {
  if (!readContainerRecord(options.root)?.running) await emptyEmbedded(options);
  await removeContainers(options, "delete-data");
}

async function emptyEmbedded({ root, env, logger }: ContainerOptions): Promise<void> {
  if (readServerSettings(env, root) !== undefined) {
    logger.info("The configured PostgreSQL is left as it is. To drop its tables, run `envio local db-migrate down`.");
  } else if (!existsSync(join(root, ".envio"))) {
    logger.info("This project has no containers and no data.");
  } else {
    const database = await openDatabase({ env, root, logger });
    await dropStore(database, readSchemaName(env)).finally(() => database.close());
    logger.info(`Dropped the tables in ${database.description}.`);
  }
}
