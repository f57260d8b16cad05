import { isDeepStrictEqual } from "node:util";
import type { Deployment as Tables } from "../../runtime/api/catalog.js";
import { hasuraEndpoint } from "../../runtime/api/hasura/endpoint.js";
import { type Environment, readBoolean } from "../../runtime/model/environment.js";
import { SluiceError } from "../../runtime/model/errors.js";
import { isPortTaken } from "../../runtime/model/listen.js";
import type { Logger } from "../../runtime/model/logger.js";
import type { Project } from "../../runtime/model/project.js";
import type { IndexerStatus } from "../../runtime/model/status.js";
import type { Database } from "../../runtime/store/database.js";
import { type Deployment, deploymentOf } from "../../runtime/store/deployment.js";

/** Whatever answers GraphQL for a running indexer: the built-in server, a real Hasura, or nothing. */
export type GraphqlService = {
  /** Lines that say where it is. */
  readonly addresses: readonly string[];
  /** These tables exist now. */
  expose(deployment: Deployment): void;
  /** The live tables are these, and another version's. Hasura is left to that version's process. */
  follow(deployment: Deployment): void;
  close(): Promise<void>;
};

export type ServiceOptions = {
  readonly env: Environment;
  readonly project: Project;
  readonly database: Database;
  readonly schemaName: string;
  readonly logger: Logger;
  readonly status: () => IndexerStatus | Promise<IndexerStatus>;
  /** The live version, where it is not this project's. */
  readonly other?: Deployment | undefined;
};

export async function startGraphql({
  env,
  project,
  database,
  schemaName,
  logger,
  status,
  other,
}: ServiceOptions): Promise<GraphqlService> {
  if (readBoolean(env, "ENVIO_HASURA") === false) return { addresses: [], expose() {}, follow() {}, async close() {} };
  const tablesOf = ({ schema, chains }: Deployment): Tables => ({
    schemaName,
    schema,
    chainIds: chains.map(({ id }) => id),
  });

  const hasura = hasuraEndpoint(env);
  if (hasura === undefined) {
    const { startApi } = await import("../../runtime/api/start-api.js");
    let served = tablesOf(other ?? deploymentOf(project));
    const options = { env, database, logger, projectName: project.name, deployment: served, status };
    const api = await startApi(options).catch(async (error: unknown) => {
      if (other === undefined || !isPortTaken(error)) throw error;
      return (await import("./api-when-free.js")).apiWhenFree(options);
    });
    const expose = (next: Deployment): void => api.setDeployment((served = tablesOf(next)));
    return {
      addresses: "url" in api ? [`GraphQL: ${api.url}`, `Console: ${api.consoleUrl}`] : [],
      expose,
      follow: (next) => (isDeepStrictEqual(tablesOf(next), served) ? undefined : expose(next)),
      close: api.close,
    };
  }

  if (database.kind === "embedded") {
    throw new SluiceError("HASURA_GRAPHQL_ENDPOINT is set, but Hasura cannot reach the embedded database.", {
      hint: "Name the PostgreSQL that Hasura uses with ENVIO_PG_HOST or DATABASE_URL, or unset it for the built-in server.",
    });
  }
  const { configureHasura } = await import("../../runtime/api/hasura/configure-hasura.js");
  let configuring = new AbortController();
  return {
    addresses: [`GraphQL: ${hasura.graphqlUrl}`, `Console: ${hasura.consoleUrl}`],
    expose(deployment) {
      configuring.abort();
      configuring = new AbortController();
      // Not awaited: indexing goes on while Hasura is down.
      void configureHasura({ env, logger, signal: configuring.signal, ...tablesOf(deployment) });
    },
    follow: () => configuring.abort(),
    close: async () => configuring.abort(),
  };
}
