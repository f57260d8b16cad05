import type { Database } from "./database.js";

/** After this long without an answer to a trivial query, the server's machine is taken for lost. */
export const SILENCE_MS = 10_000;

/** For a query that takes no time. If it hangs, every connection is made anew, and the query fails. */
export function orReconnect<T>(database: Pick<Database, "reconnect">, query: Promise<T>): Promise<T> {
  const timer = setTimeout(() => database.reconnect(), SILENCE_MS).unref();
  return query.finally(() => clearTimeout(timer));
}
