import type { Deployment as Tables } from "../../runtime/api/catalog.js";
import { type Api, type ApiOptions, startApi } from "../../runtime/api/start-api.js";
import { systemClock } from "../../runtime/model/clock.js";
import { messageOf } from "../../runtime/model/errors.js";
import { isPortTaken } from "../../runtime/model/listen.js";

const RETRY_MS = 100;

/** Starts the API as soon as its port is free: the other version's process may have it on this machine. */
export function apiWhenFree(options: ApiOptions): Pick<Api, "setDeployment" | "close"> {
  const { logger } = options;
  const closing = new AbortController();
  let tables: Tables = options.deployment;
  let api: Api | undefined;
  logger.warn("The API's port is in use. This process serves it as soon as it is free.");

  async function keepTrying(): Promise<void> {
    while (api === undefined && !closing.signal.aborted) {
      await systemClock.sleep(RETRY_MS, closing.signal).catch(() => {});
      api = await startApi({ ...options, deployment: tables }).catch((error: unknown) => {
        if (isPortTaken(error)) return undefined;
        throw error;
      });
    }
    api?.setDeployment(tables);
    if (api !== undefined) logger.info(`GraphQL: ${api.url}`);
  }
  const trying = keepTrying().catch((error: unknown) => logger.error(messageOf(error)));
  return {
    setDeployment(next) {
      tables = next;
      api?.setDeployment(next);
    },
    async close() {
      closing.abort();
      await trying;
      await api?.close();
    },
  };
}
