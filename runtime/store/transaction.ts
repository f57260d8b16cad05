import { Kysely, PostgresDialect, type PostgresPool } from "kysely";
import type { Pool, PoolClient } from "pg";
import { codeOf } from "../model/errors.js";
import type { InternalTables } from "./internal-tables.js";
import { READ_ONLY } from "./sql-states.js";

export type Queries = Kysely<InternalTables>;

export type Transaction = { readonly db: Queries; readonly client: PoolClient };

export function queriesOn(pool: PostgresPool, schemaName: string): Queries {
  return new Kysely<InternalTables>({ dialect: new PostgresDialect({ pool }) }).withSchema(schemaName);
}

/** Kysely's own transactions hide their connection, and `COPY` needs it. */
export async function inTransaction<T>(
  pool: Pool,
  schemaName: string,
  work: (transaction: Transaction) => Promise<T>,
): Promise<T> {
  const client = await pool.connect();
  const keep = { query: client.query.bind(client), release: (): void => {} };
  const db = queriesOn({ connect: async () => keep, end: async () => {} }, schemaName);
  let broken = false;
  try {
    await client.query("begin");
    const result = await work({ db, client });
    await client.query("commit");
    return result;
  } catch (error) {
    // After a failover this connection leads to a replica, and only a new one can find the primary.
    broken = codeOf(error) === READ_ONLY;
    await client.query("rollback").catch(() => (broken = true));
    throw error;
  } finally {
    client.release(broken);
  }
}

/** Runs the work, and takes it back if it fails with the given SQLSTATE. Says whether it went through. */
export async function attempt({ client }: Transaction, code: string, work: () => Promise<unknown>): Promise<boolean> {
  await client.query("savepoint attempt");
  try {
    await work();
    return true;
  } catch (error) {
    if (codeOf(error) !== code) throw error;
    await client.query("rollback to savepoint attempt");
    return false;
  }
}
