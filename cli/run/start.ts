import { SluiceError } from "../../runtime/model/errors.js";
import { startOperations } from "../../runtime/operations/start-operations.js";
import type { Deployment } from "../../runtime/store/deployment.js";
import { openDatabase, readSchemaName } from "../../runtime/store/open-database.js";
import { SqlStore } from "../../runtime/store/sql-store.js";
import { withCacheFlag } from "../cache/settings.js";
import { ensureGenerated } from "../codegen/ensure-generated.js";
import { withContainers } from "../docker/container-env.js";
import type { GlobalOptions } from "../global-options.js";
import { loadProject } from "../project/load-project.js";
import { chooseChains } from "./choose-chains.js";
import { withCleanup } from "./cleanup.js";
import { createLogger } from "./create-logger.js";
import { startGraphql } from "./graphql-service.js";
import { Indexing } from "./indexing.js";
import { showProgress } from "./show-progress.js";
import { isUnresolved, withStartBlocks } from "./start-blocks.js";
import { tuneHeap } from "./tune-heap.js";
import { Writer } from "./writer.js";

export type StartOptions = GlobalOptions & {
  readonly restart?: boolean;
  readonly exitAtEnd?: boolean;
  readonly cache?: boolean;
  readonly chains?: string;
};

export async function start(options: StartOptions, signal: AbortSignal): Promise<void> {
  tuneHeap();
  const { project: configured, env: projectEnv, warnings } = loadProject(options, withCacheFlag(process.env, options));
  const { root } = configured.paths;
  const env = withContainers(root, projectEnv);
  const logger = createLogger(env);
  for (const warning of warnings) logger.warn(warning);
  const chains = chooseChains(configured, options);
  const endless = configured.chains.find(
    ({ id, skip, endBlock }) => !skip && endBlock === undefined && (chains?.includes(id) ?? true),
  );
  if (options.exitAtEnd && endless !== undefined) {
    throw new SluiceError(`--exit-at-end needs an end_block on every chain, and chain ${endless.id} has none.`);
  }
  const schemaName = readSchemaName(env);
  await ensureGenerated(configured);
  const reset = options.restart === true;
  let project = configured;
  // Handlers see the start blocks as they load.
  if (configured.chains.some(isUnresolved)) {
    await withCleanup(async (defer) => {
      const database = await openDatabase({ env, root, logger });
      defer(() => database.close());
      project = await withStartBlocks(configured, { database, schemaName, reset, logger, signal });
    });
  }
  const indexing = await Indexing.load(project, env, logger, { only: chains });

  await withCleanup(async (defer) => {
    const database = await openDatabase({ env, root, logger });
    defer(() => database.close());
    logger.info(`Database: ${database.description}, schema "${schemaName}"`);
    defer(indexing.close);
    const writer = new Writer({ env, database, schemaName, project, chains, logger });
    // The ports come before the lease, so that a start which cannot succeed does not stop a running indexer.
    const graphql = await startGraphql({
      env,
      project,
      database,
      schemaName,
      logger,
      status: indexing.status,
    });
    defer(graphql.close);
    defer((await startOperations(env, logger, () => writer.standby ?? indexing.readings())).close);
    if (signal.aborted) return;

    let isAnnounced = false;
    const expose = (deployment: Deployment): void => {
      graphql.expose(deployment);
      if (!isAnnounced) for (const address of graphql.addresses) logger.info(address);
      isAnnounced = true;
    };
    await writer.run({ reset, signal, onStandby: expose }, async ({ deployment, epoch }, untilLost) => {
      expose(deployment);
      const store = new SqlStore(database.pool, { schemaName, schema: deployment.schema }, epoch, logger);
      await indexing
        .run(store, untilLost, options)
        .finally(showProgress(env, logger, indexing.status, graphql.addresses));
    });
  });
  logger.info(signal.aborted ? "Stopped." : "Every chain has reached its end block.");
}
