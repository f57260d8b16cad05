import { setTimeout as sleep } from "node:timers/promises";
import { type RawBuilder, sql } from "kysely";
import { codeOf } from "../model/errors.js";
import { gateKey } from "./readers-gate.js";
import { isLockFailure } from "./sql-states.js";
import type { Transaction } from "./transaction.js";

/** PostgreSQL looks for a deadlock after a second, and might then end a reader's query. We give way before that. */
const LOCK_MS = 600;
/** How long queries of the API that are under way get to finish, at each try. New ones wait meanwhile. */
const GATE_MS = [500, 1000, 2000, 5000];
/** Long enough for PostgreSQL to cancel an autovacuum that is in the way. Nobody else waits for this lock. */
const VACUUM_MS = 5000;
const PAUSE_MS = 100;

/**
 * Locks the tables to the end of the transaction, so that queries wait and none fails. `first` are statements on
 * what stands above the tables, which readers lock before them. It rejects if others keep the tables busy.
 */
export async function excludeReaders(
  { db, client }: Transaction,
  schemaName: string,
  tables: readonly RawBuilder<unknown>[],
  first: readonly string[] = [],
): Promise<void> {
  const list = sql.join(tables).compile(db).sql;
  await client.query(`set local lock_timeout = ${VACUUM_MS}; lock table ${list} in share update exclusive mode`);
  // As one statement, so that one time limit covers all of its waits.
  const steps = [...first, `lock table ${list}`].map((step) => `execute ${client.escapeLiteral(step)};`);
  for (const [tries, gateMs] of GATE_MS.entries()) {
    try {
      await client.query(`savepoint readers; set local lock_timeout = ${gateMs};
        select pg_advisory_xact_lock(${gateKey(schemaName)});
        set local lock_timeout = ${LOCK_MS}; set local statement_timeout = ${LOCK_MS};
        do ${client.escapeLiteral(`begin ${steps.join(" ")} end`)};
        set local statement_timeout to default`);
      return;
    } catch (error) {
      if (!isLockFailure(codeOf(error)) || tries === GATE_MS.length - 1) throw error;
      await client.query("rollback to savepoint readers");
      await sleep(PAUSE_MS);
    }
  }
}
