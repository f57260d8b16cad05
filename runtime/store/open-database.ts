import { join } from "node:path";
import { Client, Pool } from "pg";
import { type Environment, readPort } from "../model/environment.js";
import { SluiceError } from "../model/errors.js";
import type { Logger } from "../model/logger.js";
import { clientConfig } from "./client-config.js";
import { addressOf, explainConnectionFailure, lacksTls } from "./connection-errors.js";
import { DEFAULT_SERVER, type ServerSettings, readMaxConnections, readServerSettings } from "./database-settings.js";
import type { Connection, Database, Server } from "./database.js";

export { readSchemaName } from "./database-settings.js";

export type OpenOptions = {
  readonly env: Environment;
  /** The project's folder. */
  readonly root: string;
  readonly logger: Logger;
  /** Let `psql` and scripts connect to the embedded database. */
  readonly clients?: boolean;
};

const OLDEST_VERSION = 14;
const CONNECT_TIMEOUT_MS = 15_000;
const READ_CONNECTIONS = 10;
/** How long `close` lets running queries finish. */
const CLOSE_GRACE_MS = 2_000;

/** The PostgreSQL server that the variables name, checked to be usable, or else the project's embedded database. */
export async function openDatabase(options: OpenOptions): Promise<Database> {
  const settings = readServerSettings(options.env, options.root);
  const maxConnections = readMaxConnections(options.env);
  if (settings === undefined) return openEmbedded(options, maxConnections);
  const server = await checkServer(settings);
  const description = `PostgreSQL at ${addressOf(server)}, database "${server.database}"`;
  return connectDatabase({ kind: "postgres", description, server, maxConnections });
}

/** Pools on a database that is already open, perhaps in another process. Closing them leaves it open. */
export function connectDatabase(connection: Connection): Database {
  const writing = createPool(connection.server, connection.maxConnections);
  const reading = createPool(connection.server, READ_CONNECTIONS);
  let closing: Promise<unknown> | undefined;
  return {
    kind: connection.kind,
    description: connection.description,
    pool: writing.pool,
    readPool: reading.pool,
    connection,
    reconnect() {
      writing.cut();
      reading.cut();
    },
    async close() {
      await (closing ??= Promise.all([writing.close(), reading.close()]));
    },
  };
}

async function openEmbedded({ env, root, logger, clients }: OpenOptions, maxConnections: number): Promise<Database> {
  const clientPort = clients ? (readPort(env, "ENVIO_EMBEDDED_PG_PORT") ?? DEFAULT_SERVER.port) : undefined;
  const { startEmbedded } = await import("./embedded/start-embedded.js");
  const embedded = await startEmbedded({ folder: join(root, ".envio"), clientPort, logger });
  const description = "the embedded database in .envio";
  const database = connectDatabase({ kind: "embedded", description, server: embedded.server, maxConnections });
  return {
    ...database,
    clientUrl: embedded.clientUrl,
    async close() {
      await database.close();
      await embedded.stop();
    },
  };
}

/** Connects once, and gives the settings that worked. */
async function checkServer({ server, tlsOptional }: ServerSettings): Promise<Server> {
  const client = new Client({ ...clientConfig(server), connectionTimeoutMillis: CONNECT_TIMEOUT_MS }).on(
    "error",
    ignore,
  );
  let facts: { version: number; encoding: string } | undefined;
  try {
    await client.connect();
    const { rows } = await client.query<NonNullable<typeof facts>>(
      "select current_setting('server_version_num')::int / 10000 as version, current_setting('server_encoding') as encoding",
    );
    facts = rows[0];
  } catch (error) {
    if (tlsOptional && lacksTls(error)) return checkServer({ server: { ...server, tls: false }, tlsOptional: false });
    throw explainConnectionFailure(error, server);
  } finally {
    void client.end();
  }
  const where = `PostgreSQL at ${addressOf(server)}`;
  if (facts === undefined || facts.version < OLDEST_VERSION) {
    throw new SluiceError(`${where} is version ${facts?.version}, and Sluice needs ${OLDEST_VERSION} or later.`);
  }
  if (facts.encoding !== "UTF8") {
    throw new SluiceError(`Database "${server.database}" of ${where} is in ${facts.encoding}, and Sluice needs UTF8.`, {
      hint: "Create one with: create database <name> encoding 'UTF8' template template0",
    });
  }
  return server;
}

function createPool(server: Server, max: number): { pool: Pool; cut(): void; close(): Promise<void> } {
  const clients = new Set<Client>();
  class PooledClient extends Client {
    constructor() {
      // Set on the pool, the timeout would also limit the wait for a free connection.
      super({ ...clientConfig(server), connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
      clients.add(this);
      // A lost connection fails its query, which is report enough; an unheard event would end the process.
      this.on("error", ignore).once("end", () => clients.delete(this));
    }
  }
  const pool = new Pool({ Client: PooledClient, max, idleTimeoutMillis: 60_000 }).on("error", ignore);

  async function close(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([pool.end(), new Promise((resolve) => (timer = setTimeout(resolve, CLOSE_GRACE_MS)))]);
    clearTimeout(timer);
    cut();
  }
  function cut(): void {
    for (const client of clients) client.connection.stream.destroy();
  }
  return { pool, cut, close };
}

function ignore(): void {}
