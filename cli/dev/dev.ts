import { openDatabase, readSchemaName } from "../../runtime/store/open-database.js";
import { withCacheFlag } from "../cache/settings.js";
import { withContainers } from "../docker/container-env.js";
import { startContainers } from "../docker/containers.js";
import type { GlobalOptions } from "../global-options.js";
import { loadProject, type LoadedProject } from "../project/load-project.js";
import { withCleanup } from "../run/cleanup.js";
import { createLogger } from "../run/create-logger.js";
import { startGraphql } from "../run/graphql-service.js";
import { showProgress } from "../run/show-progress.js";
import { DevStore } from "./dev-store.js";
import { Supervisor } from "./supervisor.js";

export type DevOptions = GlobalOptions & {
  readonly restart?: boolean;
  readonly docker?: boolean;
  readonly cache?: boolean;
};

/** The database and the API live here, for as long as the command does. The handlers run in a child process. */
export async function dev(options: DevOptions, signal: AbortSignal): Promise<void> {
  const load = (): LoadedProject => loadProject(options, withCacheFlag(process.env, options));
  const first = load();
  const { project } = first;
  const { root } = project.paths;
  const logger = createLogger(first.env);
  if (options.docker) await startContainers({ root, env: first.env, logger });
  const env = withContainers(root, first.env);
  const schemaName = readSchemaName(env);

  await withCleanup(async (defer) => {
    const database = await openDatabase({ env, root, logger, clients: true });
    defer(() => database.close());
    logger.info(`Database: ${database.description}, schema "${schemaName}"`);
    const store = new DevStore({ database, schemaName, logger, restart: options.restart === true });
    const supervisor = new Supervisor({ load, database, schemaName, store, logger, signal }, project);
    const graphql = await startGraphql({ env, project, database, schemaName, logger, status: supervisor.status });
    defer(graphql.close);
    await supervisor.deploy(first, graphql);

    const addresses = [...graphql.addresses, ...(database.clientUrl ? [`SQL:     ${database.clientUrl}`] : [])];
    for (const address of addresses) logger.info(address);
    defer(showProgress(env, logger, supervisor.status, addresses, signal));
    defer(() => supervisor.stop());
    await supervisor.watch(graphql);
  });
  logger.info("Stopped.");
}
