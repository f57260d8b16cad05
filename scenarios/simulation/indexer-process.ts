import { Indexer, type IndexerOptions } from "../../runtime/engine/indexer.js";
import { messageOf } from "../../runtime/model/errors.js";
import type { Logger } from "../../runtime/model/logger.js";
import { CacheFolder } from "../../runtime/sources/cache/cache-folder.js";
import { createSource } from "../../runtime/sources/create-source.js";
import { withCache } from "../../runtime/sources/with-cache.js";
import { leaseStore } from "../../runtime/store/prepare-store.js";
import { SqlStore } from "../../runtime/store/sql-store.js";
import { timedDisk } from "./cache.js";
import { SCHEMA_NAME } from "./database.js";
import { programOf } from "./program.js";
import { transportTo } from "./provider.js";
import { Random } from "./random.js";
import { scheduledStore } from "./scheduled-store.js";
import type { World } from "./world.js";

export type Ending = { readonly kind: "returned" } | { readonly kind: "threw"; readonly error: unknown };

export type IndexerProcess = {
  readonly indexer: Indexer;
  /** Undefined while it runs. */
  ending: Ending | undefined;
  /** As SIGTERM does. */
  stop(): void;
  /** As SIGKILL does. */
  kill(): void;
};

/** Puts the real parts together, as `envio start` does. Call it between the scheduler's tasks. */
export async function startProcess(world: World, { exitAtEnd = false, reset = false }): Promise<IndexerProcess> {
  const { scenario, scheduler, project, server } = world;
  const start = ++world.starts;
  const life = { isAlive: true };
  const randomFor = (...keys: (string | number)[]): Random => new Random(scenario.seed, "process", start, ...keys);
  const clock = scheduler.clockFor(life, randomFor("clock"));
  const log = (message: string): void => scheduler.note(`process ${start}: ${message}`);
  const logger: Logger = { debug: log, info: log, warn: log, error: log };

  const diskRandom = randomFor("disk");
  const disk = timedDisk(world.disk, clock, () => diskRandom.delay(scenario.cache?.latencyMs ?? 0), log);
  const folder = scenario.cache && new CacheFolder({ disk, maxBytes: scenario.cache.maxBytes ?? Infinity, logger });

  const chains: IndexerOptions["chains"][number][] = [];
  for (const chain of project.chains) {
    for (const truth of world.chains.filter(({ plan }) => plan.id === chain.id)) {
      const transport = transportTo(truth, scheduler, clock, randomFor("network", chain.id));
      const source = await createSource(chain, { logger, clock, transport });
      chains.push({ chain, source: folder ? await withCache(source, chain, { logger, clock, folder }) : source });
    }
  }
  const { deployment, epoch } = await leaseStore(server.database, SCHEMA_NAME, project, {
    reset: reset || start === 1,
  });
  const sqlStore = new SqlStore(
    server.database.pool,
    { schemaName: SCHEMA_NAME, schema: deployment.schema },
    epoch,
    logger,
  );
  const store = scheduledStore(sqlStore, world, life, randomFor("database"));
  const program = programOf(scenario, project, clock);
  const indexer = new Indexer({ project, program, chains, store, logger, clock, limits: scenario.limits, exitAtEnd });

  const stopping = new AbortController();
  const running: IndexerProcess = {
    indexer,
    ending: undefined,
    stop: () => stopping.abort(),
    kill: () => (life.isAlive = false),
  };
  const end = (ending: Ending): void => {
    log(ending.kind === "threw" ? `threw: ${messageOf(ending.error)}` : "returned");
    running.ending = ending;
    running.kill();
  };
  const close = (): Promise<unknown> => Promise.all(chains.map(({ source }) => source.close()));
  indexer
    .run(stopping.signal)
    .finally(close)
    .then(
      () => end({ kind: "returned" }),
      (error: unknown) => end({ kind: "threw", error }),
    );
  return running;
}
