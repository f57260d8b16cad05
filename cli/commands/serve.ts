import type { Command } from "commander";
import { SluiceError } from "../../runtime/model/errors.js";
import type { GlobalOptions } from "../global-options.js";

export function define(command: Command): void {
  command
    .description("serve the GraphQL API and the console alone, from a PostgreSQL that an indexer writes")
    .action(() => serve(command.optsWithGlobals<GlobalOptions>()));
}

async function serve(options: GlobalOptions): Promise<void> {
  const stopping = new AbortController();
  // A second signal finds no listener, and ends the process at once.
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stopping.abort());

  const { serveStored } = await import("../../runtime/api/serve-stored.js");
  const { readServerSettings } = await import("../../runtime/store/database-settings.js");
  const { openDatabase, readSchemaName } = await import("../../runtime/store/open-database.js");
  const { stayConnected } = await import("../../runtime/store/silence.js");
  const { withContainers } = await import("../docker/container-env.js");
  const { locateProject } = await import("../project/locate-project.js");
  const { createLogger } = await import("../run/create-logger.js");

  const { root, warnings, ...located } = locateProject(options, process.env);
  const env = withContainers(root, located.env);
  const logger = createLogger(env);
  for (const warning of warnings) logger.warn(warning);
  if (readServerSettings(env, root) === undefined) {
    throw new SluiceError("envio serve needs a PostgreSQL server, and no variable names one.", {
      hint: "Set DATABASE_URL or ENVIO_PG_HOST. The embedded database is served by envio dev and envio start.",
    });
  }
  const schemaName = readSchemaName(env);
  const database = await openDatabase({ env, root, logger });
  try {
    logger.info(`Database: ${database.description}`);
    void stayConnected(database, stopping.signal);
    await serveStored({ env, database, logger, schemaName, signal: stopping.signal });
  } finally {
    await database.close();
  }
}
