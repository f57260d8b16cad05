import { hasuraEndpoint } from "../../runtime/api/hasura/endpoint.js";
import type { Environment } from "../../runtime/model/environment.js";
import { SluiceError } from "../../runtime/model/errors.js";
import type { Logger } from "../../runtime/model/logger.js";
import { MismatchError } from "../../runtime/store/change-in-place.js";
import type { Database } from "../../runtime/store/database.js";
import type { Deployment } from "../../runtime/store/deployment.js";
import { openDatabase, readSchemaName } from "../../runtime/store/open-database.js";
import { dropStore, prepareStore } from "../../runtime/store/prepare-store.js";
import { pruneVersions } from "../../runtime/store/versions/drop-version.js";
import type { GlobalOptions } from "../global-options.js";
import { loadProject } from "../project/load-project.js";
import { locateProject } from "../project/locate-project.js";
import { createLogger } from "../run/create-logger.js";
import { withStartBlocks } from "../run/start-blocks.js";
import { withContainers } from "./container-env.js";

const HASURA_TIMEOUT_S = 30;

type Target = { database: Database; schemaName: string; env: Environment; logger: Logger };

/** `db-migrate up`, or with `reset`, `db-migrate setup`. */
export async function migrateUp(options: GlobalOptions, { reset }: { reset: boolean }): Promise<void> {
  const { project: configured, env: projectEnv, warnings } = loadProject(options, process.env);
  await withDatabase(configured.paths.root, projectEnv, async ({ database, schemaName, env, logger }) => {
    for (const warning of warnings) logger.warn(warning);
    const { signal: never } = new AbortController();
    const project = await withStartBlocks(configured, { database, schemaName, reset, logger, signal: never });
    const { deployment } = await prepareStore(database, schemaName, project, { reset }).catch((error: unknown) => {
      if (!(error instanceof MismatchError)) throw error;
      const hint = "Nothing was changed. Undo the edit, or delete the stored data with `envio local db-migrate setup`.";
      throw new SluiceError(error.message, { hint, cause: error });
    });
    logger.info(`The tables are ${reset ? "empty and " : ""}ready in ${database.description}.`);
    await exposeInHasura({ database, schemaName, env, logger }, deployment, "run `envio local db-migrate up`");
  });
}

/** For a command that ends, and so cannot go on trying. `remedy` says how to try again. */
export async function exposeInHasura(target: Target, deployment: Deployment, remedy: string): Promise<void> {
  const { database, schemaName, env, logger } = target;
  if (database.kind === "embedded" || hasuraEndpoint(env) === undefined) return;
  const { configureHasura } = await import("../../runtime/api/hasura/configure-hasura.js");
  const chainIds = deployment.chains.map((chain) => chain.id);
  const signal = AbortSignal.timeout(HASURA_TIMEOUT_S * 1000);
  await configureHasura({ env, schemaName, schema: deployment.schema, chainIds, logger, signal });
  if (signal.aborted) {
    throw new SluiceError(`Hasura could not be configured in ${HASURA_TIMEOUT_S} seconds.`, {
      hint: `The tables are in place. Once Hasura answers, ${remedy}.`,
    });
  }
}

/** `db-migrate down`. The database records what Sluice made, so this works while the config is broken. */
export async function migrateDown(options: GlobalOptions): Promise<void> {
  const { root, env } = locateProject(options, process.env);
  await withDatabase(root, env, async ({ database, schemaName, logger }) => {
    await pruneVersions(database.pool, schemaName, ["next", "previous"], { evenIfRunning: true });
    await dropStore(database, schemaName);
    logger.info(`Dropped the tables in ${database.description}.`);
  });
}

export async function withDatabase(
  root: string,
  projectEnv: Environment,
  work: (target: Target) => Promise<void>,
): Promise<void> {
  const env = withContainers(root, projectEnv);
  const logger = createLogger(env);
  const schemaName = readSchemaName(env);
  const database = await openDatabase({ env, root, logger });
  await work({ database, schemaName, env, logger }).finally(() => database.close());
}
