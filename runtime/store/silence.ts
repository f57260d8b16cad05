import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "pg";
import { clientConfig } from "./client-config.js";
import type { Database, Server } from "./database.js";

/** After this long without an answer to a trivial query, its connection is suspected to lead to a lost machine. */
export const SILENCE_MS = 10_000;

const RETRY_MS = 1_000;
const CHECK_EVERY_MS = 2_000;

/** Outside the pools. It fails rather than hang. */
export function impatientClient(server: Server): Client {
  const client = new Client({
    ...clientConfig(server),
    connectionTimeoutMillis: SILENCE_MS,
    query_timeout: SILENCE_MS,
  });
  return client.on("error", () => {});
}

/**
 * For a query that takes no time. If it hangs while a new connection gets an answer, all connections are made anew, and
 * it fails. A server or pooler that is merely overloaded keeps the new connection waiting too.
 */
export function orReconnect<T>(database: Database, query: Promise<T>): Promise<T> {
  const settled = new AbortController();
  const { signal } = settled;
  async function watch(): Promise<void> {
    await sleep(SILENCE_MS, undefined, { signal, ref: false });
    while (!(await answers(database.connection.server))) await sleep(RETRY_MS, undefined, { signal, ref: false });
    if (!signal.aborted) database.reconnect();
  }
  watch().catch(() => {});
  return query.finally(() => settled.abort());
}

/** For a process that only reads, and so has no heartbeat to notice that its connections are dead. */
export async function stayConnected(database: Database, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    await orReconnect(database, database.pool.query("select 1")).catch(() => {});
    await sleep(CHECK_EVERY_MS, undefined, { signal, ref: false }).catch(() => {});
  }
}

async function answers(server: Server): Promise<boolean> {
  const client = impatientClient(server);
  try {
    await client.connect();
    await client.query("select 1");
    return true;
  } catch {
    return false;
  } finally {
    void client.end();
  }
}
