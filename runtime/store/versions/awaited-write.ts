import { sql } from "kysely";
import type { Pool } from "pg";
import { queriesOn } from "../transaction.js";
import { slotSchema } from "./versions.js";

/** `table` is set if the write builds an index, and this role may see on what. */
export type AwaitedWrite = { readonly buildsIndex: boolean; readonly table: string | null };

/** An indexer's open write for which another transaction waits, in any version of the schema. */
export async function awaitedWrite(pool: Pool, liveSchema: string): Promise<AwaitedWrite | undefined> {
  const schemas = [liveSchema, slotSchema(liveSchema, "next"), slotSchema(liveSchema, "previous")];
  const { rows } = await sql<AwaitedWrite>`
    select building.pid is not null as "buildsIndex", (select relname from pg_class where oid = relid) as table
    from pg_locks waiting
      join pg_database d on d.oid = waiting.database and d.datname = current_database()
      join pg_class c on c.oid = waiting.relation and relname = 'sluice_leases'
      join pg_namespace n on n.oid = relnamespace and nspname = any(${schemas})
      left join pg_stat_progress_create_index building on building.pid = any(pg_blocking_pids(waiting.pid))
    where not granted
    order by 1 desc limit 1`.execute(queriesOn(pool, liveSchema));
  return rows[0];
}
