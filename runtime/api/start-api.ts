import { isDeepStrictEqual } from "node:util";
import type { Environment } from "../model/environment.js";
import type { Logger } from "../model/logger.js";
import type { IndexerStatus } from "../model/status.js";
import type { Database } from "../store/database.js";
import { readDeployment } from "../store/deployment.js";
import { readStoredStatus } from "../store/stored-status.js";
import { catalogOf, type Deployment, readPublicAccess } from "./catalog.js";
import { consoleRoutes } from "./console/console-routes.js";
import { GRAPHQL_PATH } from "./server/http-routes.js";
import { type RunningServer, type Served, startServer } from "./server/start-server.js";
import { readApiSettings } from "./settings.js";

export type ApiOptions = {
  readonly env: Environment;
  readonly database: Pick<Database, "readPool">;
  readonly logger: Logger;
  readonly projectName: string;
  readonly deployment: Deployment;
  /** For the console. Without it, the status that is stored with the data is shown. */
  readonly status?: (() => IndexerStatus | Promise<IndexerStatus>) | undefined;
};

export type Api = {
  /** It ends in `/v1/graphql`. */
  readonly url: string;
  readonly consoleUrl: string;
  /** Serves other tables from now on, or the same ones made anew. Subscriptions go on where they still fit. */
  setDeployment(deployment: Deployment): void;
  /** Leaves the database open. */
  close(): Promise<void>;
};

/** Starts the built-in GraphQL server and its console. */
export async function startApi({ env, database, logger, projectName, deployment, status }: ApiOptions): Promise<Api> {
  const access = readPublicAccess(env);
  let current = deployment;
  const served = (): Served => ({ catalog: catalogOf(current, access), schemaName: current.schemaName });
  const setDeployment = (next: Deployment): void => {
    current = next;
    server.serve(served());
  };
  const server: RunningServer = await startServer({
    settings: readApiSettings(env),
    database,
    logger,
    served: served(),
    async refresh() {
      const { schemaName } = current;
      const stored = await readDeployment(database.readPool, schemaName).catch(() => undefined);
      const next = stored && { schemaName, schema: stored.schema, chainIds: stored.chainIds };
      if (next !== undefined && !isDeepStrictEqual(next, current)) setDeployment(next);
    },
    consolePages: (roles) =>
      consoleRoutes({
        projectName,
        deployment: () => current,
        publicRowLimit: access.rowLimit,
        status: status ?? (() => readStoredStatus(database.readPool, current.schemaName)),
        isAdmin: (secret) => roles.isAdminSecret(secret),
      }),
  });
  return {
    url: server.origin + GRAPHQL_PATH,
    consoleUrl: `${server.origin}/console`,
    setDeployment,
    close: server.close,
  };
}
