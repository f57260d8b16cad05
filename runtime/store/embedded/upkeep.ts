import { messageOf } from "../../model/errors.js";
import { type Backend, BackendLost } from "./backend.js";
import type { SharedBackend } from "./shared-backend.js";
import { query } from "./wire.js";

const INTERVAL_MS = 30_000;

/**
 * What autovacuum and the checkpointer would do. The thresholds grow with the table, so the cost stays a fixed share
 * of the writing. The checkpoint bounds the log that a start after a crash has to replay.
 */
const CHORES = `
  select format('%s %s', case when vacuum then 'vacuum (analyze)' else 'analyze' end, relid::regclass)
  from pg_stat_all_tables join pg_class on oid = relid,
    lateral (select n_dead_tup > 5000 + reltuples / 2, n_mod_since_analyze > 1000 + reltuples) due (vacuum, stale)
  where relkind = 'r' and (vacuum or stale)
  union all
  select 'checkpoint' from pg_control_checkpoint() where pg_current_wal_insert_lsn() - redo_lsn > 64 * 2 ^ 20`;

/** The statements that are due. */
export async function findChores(backend: Pick<Backend, "run">): Promise<string[]> {
  await backend.run(query("select pg_stat_force_next_flush()"));
  return backend.run(query(CHORES));
}

/** PGlite has no background processes, so their work takes its turn like any other. Gives the function that stops it. */
export function startUpkeep(shared: SharedBackend, warn: (message: string) => void): () => void {
  const timer = setTimeout(async () => {
    try {
      for (const chore of await shared.withBlankTurn(findChores)) {
        // Its table may have been dropped since.
        await shared.withBlankTurn((backend) => backend.attempt(query(chore)));
      }
    } catch (error) {
      if (error instanceof BackendLost) return;
      warn(`The embedded database could not be tidied: ${messageOf(error)}`);
    }
    timer.refresh();
  }, INTERVAL_MS);
  return () => clearTimeout(timer);
}
