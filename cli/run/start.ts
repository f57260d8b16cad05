import { SluiceError } from "../../runtime/model/errors.js";
import type { IndexerStatus } from "../../runtime/model/status.js";
import type { Readings, Standby } from "../../runtime/operations/metrics.js";
import { startOperations } from "../../runtime/operations/start-operations.js";
import { type Deployment, deploymentOf } from "../../runtime/store/deployment.js";
import { openDatabase, readSchemaName } from "../../runtime/store/open-database.js";
import { SqlStore } from "../../runtime/store/sql-store.js";
import { readStoredStatus } from "../../runtime/store/stored-status.js";
import { withCacheFlag } from "../cache/settings.js";
import { ensureGenerated } from "../codegen/ensure-generated.js";
import { withContainers } from "../docker/container-env.js";
import type { GlobalOptions } from "../global-options.js";
import { loadProject } from "../project/load-project.js";
import { followVersion } from "../redeploy/follow-version.js";
import { readHandlerCode } from "../redeploy/handler-code.js";
import { placeProject } from "../redeploy/place-project.js";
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
  readonly redeploy?: boolean;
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
  const { restart: reset = false, redeploy = false } = options;
  let project = configured;
  // Handlers see the start blocks as they load.
  if (configured.chains.some(isUnresolved)) {
    await withCleanup(async (defer) => {
      const database = await openDatabase({ env, root, logger });
      defer(() => database.close());
      project = await withStartBlocks(configured, { database, schemaName, reset: reset && !redeploy, logger, signal });
    });
  }
  const [code, indexing] = await Promise.all([
    readHandlerCode(project),
    Indexing.load(project, env, logger, { only: chains, cacheByDefault: redeploy }),
  ]);

  await withCleanup(async (defer) => {
    const database = await openDatabase({ env, root, logger });
    defer(() => database.close());
    logger.info(`Database: ${database.description}, schema "${schemaName}"`);
    defer(indexing.close);
    const place = { database, schemaName, logger };
    const placed = await placeProject(place, deploymentOf(project, code), { redeploy, reset });
    const other = placed.own === placed.live ? undefined : placed.live?.deployment;
    let slot = placed.own?.slot;
    let writer: Writer | undefined;
    const status = (): IndexerStatus | Promise<IndexerStatus> =>
      writer?.standby || chains ? readStoredStatus(database.readPool, schemaName) : indexing.status();
    // The ports come before the lease, so that a start which cannot succeed does not stop a running indexer.
    const graphql = await startGraphql({ ...place, env, project, status, other });
    defer(graphql.close);
    const read = (): Standby | Readings | undefined => writer?.standby ?? indexing.readings();
    const report = (): ReturnType<typeof read> => (slot === undefined || slot === "live" ? read() : notReady(read()));
    defer((await startOperations(env, logger, report, { waitsForPort: other !== undefined })).close);

    let own: Deployment | undefined;
    const { exitAtEnd = false } = options;
    await followVersion({ ...place, exitAtEnd, signal, serve: graphql.follow }, placed, (stay) => {
      const expose = (deployment: Deployment): void => {
        stay.found(deployment);
        if (stay.slot === "live") graphql.expose(deployment);
        if (own === undefined) for (const address of graphql.addresses) logger.info(address);
        own = deployment;
      };
      slot = stay.slot;
      writer = new Writer({ ...place, env, project, chains, code, schemaName: stay.schemaName, version: stay.version });
      const run = { reset: reset && !redeploy && stay.isFirst, signal: stay.signal, onStandby: expose };
      return writer.run(run, async ({ deployment, epoch }, untilLost) => {
        expose(deployment);
        const layout = { schemaName: stay.schemaName, schema: deployment.schema };
        await indexing
          .run(new SqlStore(database.pool, layout, epoch, logger), untilLost, options)
          .finally(showProgress(env, logger, indexing.status, graphql.addresses, untilLost));
      });
    });
    // Under --exit-at-end a take-over is the last step, and Hasura has yet to learn of it.
    if (other !== undefined && own !== undefined && slot === "live" && !signal.aborted) {
      const { exposeInHasura } = await import("../docker/migrate.js");
      await exposeInHasura({ ...place, env }, own, "run `envio local db-migrate up`");
    }
  });
  logger.info(signal.aborted ? "Stopped." : "Every chain has reached its end block.");
}

/** A rollout must not stop the live version's process for one whose tables are not served. */
function notReady(readings: Standby | Readings | undefined): Standby | Readings | undefined {
  if (readings === undefined || "writer" in readings) return readings && { ...readings, isReady: false };
  const chains = readings.status.chains.map((chain) => ({ ...chain, isReady: false }));
  return { ...readings, status: { ...readings.status, chains } };
}
