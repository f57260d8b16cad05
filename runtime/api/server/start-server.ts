import { once } from "node:events";
import { createServer } from "node:http";
import { listen } from "../../model/listen.js";
import type { Logger } from "../../model/logger.js";
import type { Database } from "../../store/database.js";
import type { Catalog } from "../catalog.js";
import { Executor, TablesMissing } from "../executor.js";
import { LiveQueries } from "../live/live-queries.js";
import { Planner } from "../planner.js";
import { type ApiSettings, exposureWarning } from "../settings.js";
import { acceptSockets } from "./accept-sockets.js";
import { httpRoutes, type Routes } from "./http-routes.js";
import { Roles } from "./roles.js";
import type { Service } from "./service.js";

/** The tables to serve, and the PostgreSQL schema whose commits change them. */
export type Served = { readonly catalog: Catalog; readonly schemaName: string };

export type ServerOptions = {
  readonly settings: ApiSettings;
  readonly database: Pick<Database, "readPool">;
  readonly logger: Logger;
  readonly served: Served;
  /** Looks whether the tables have changed, and if so calls `serve`. It never rejects. */
  readonly refresh?: () => Promise<void>;
  readonly consolePages?: (roles: Roles) => Routes;
};

export type RunningServer = {
  readonly origin: string;
  serve(served: Served): void;
  close(): Promise<void>;
};

/** How long requests that are under way get to finish when the server closes. */
const CLOSE_GRACE_MS = 1000;

/** Serves any catalog, over HTTP and WebSocket. */
export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { settings, database, logger, served } = options;
  const { limits } = settings;
  let planner = new Planner(served.catalog, limits);
  const executor = new Executor(database.readPool, served.schemaName, limits, logger);
  const service: Service = {
    limits,
    logger,
    roles: new Roles(settings.adminSecret),
    executor,
    live: new LiveQueries(database.readPool, served.schemaName, executor),
    plan: (role, request) => planner.plan(role, request),
    async answer(role, request, { source }) {
      const outcome = await executor.attempt(source);
      if (!(outcome instanceof TablesMissing) || options.refresh === undefined) return outcome;
      await options.refresh();
      return executor.attempt(planner.plan(role, request).source);
    },
  };
  const server = createServer(httpRoutes(service, options.consolePages?.(service.roles)));
  // Longer than a load balancer keeps an idle connection, so that it never reuses one that is being closed.
  server.keepAliveTimeout = 75_000;
  const sockets = acceptSockets(server, service);

  const { origin, address } = await listen(server, {
    name: "The GraphQL server",
    host: settings.host,
    port: settings.port,
    hostVariable: "ENVIO_API_HOST",
    portVariable: "HASURA_EXTERNAL_PORT",
  });
  const warning = exposureWarning(address, settings.adminSecret);
  if (warning !== undefined) logger.warn(warning);

  return {
    origin,
    serve(next) {
      planner = new Planner(next.catalog, limits);
      service.live.tablesChanged(next.schemaName);
    },
    async close() {
      if (!server.listening) return;
      const closed = once(server.close(), "close");
      sockets.close();
      const deadline = setTimeout(() => {
        server.closeAllConnections();
        sockets.terminate();
      }, CLOSE_GRACE_MS);
      await closed;
      clearTimeout(deadline);
    },
  };
}
