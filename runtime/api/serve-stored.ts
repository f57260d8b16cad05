import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { messageOf, SluiceError } from "../model/errors.js";
import { readDeployment } from "../store/deployment.js";
import { type Api, type ApiOptions, startApi } from "./start-api.js";

export type ServeOptions = Pick<ApiOptions, "env" | "database" | "logger"> & {
  readonly schemaName: string;
  readonly signal: AbortSignal;
};

const CHECK_EVERY_MS = 1000;

/** Serves the tables that another process writes, until the signal aborts. It follows that process through a reset. */
export async function serveStored({ schemaName, signal, ...options }: ServeOptions): Promise<void> {
  const { database, logger } = options;
  let api: Api | undefined;
  let served: unknown;
  let lastNotice: string | undefined;
  const notify = (notice: string): undefined => {
    if (notice !== lastNotice && !signal.aborted) logger.warn(notice);
    lastNotice = notice;
  };
  const read = (): ReturnType<typeof readDeployment> =>
    readDeployment(database.readPool, schemaName).then(
      (stored) => stored ?? notify(`Waiting for an indexer to create its tables in the schema "${schemaName}".`),
      (error: unknown) => {
        if (error instanceof SluiceError) throw error;
        return notify(`Cannot read the schema "${schemaName}", and will try again: ${messageOf(error)}.`);
      },
    );
  // A read can hang on a lock or a dead connection, and stopping must not wait for it.
  let interrupt = (): void => {};
  signal.addEventListener("abort", () => interrupt());

  try {
    while (!signal.aborted) {
      const stored = await new Promise<Awaited<ReturnType<typeof read>>>((resolve, reject) => {
        interrupt = () => resolve(undefined);
        read().then(resolve, reject);
      });
      if (stored !== undefined) lastNotice = undefined;
      if (stored !== undefined && !isDeepStrictEqual(stored, served)) {
        served = stored;
        const deployment = { schemaName, schema: stored.schema, chainIds: stored.chainIds };
        if (api === undefined) {
          api = await startApi({ ...options, projectName: stored.name, deployment });
          logger.info(`GraphQL API: ${api.url}`);
          logger.info(`Console: ${api.consoleUrl}`);
        } else {
          api.setDeployment(deployment);
          logger.info("The indexer's tables have changed, and the API follows them.");
        }
      }
      await sleep(CHECK_EVERY_MS, undefined, { signal }).catch(() => {});
    }
  } finally {
    await api?.close();
  }
}
