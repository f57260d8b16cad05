import { sql } from "kysely";
import type { Pool } from "pg";
import { SluiceError } from "../../model/errors.js";
import { describeHolder } from "../heartbeats.js";
import { dropAll } from "../prepare-store.js";
import { DEPENDENT_OBJECTS } from "../sql-states.js";
import { liveHolders } from "../standby.js";
import { attempt, type Transaction } from "../transaction.js";
import { changeVersions, type Slot, SLOT_MARK, slotSchema, type Version } from "./versions.js";

/** The same transaction, with another schema for the tables that it names without one. */
export function within(transaction: Transaction, schemaName: string): Transaction {
  return { ...transaction, db: transaction.db.withSchema(schemaName) };
}

export function dropVersion(transaction: Transaction, { schemaName, deployment }: Version): Promise<void> {
  return dropAll(within(transaction, schemaName), schemaName, deployment);
}

/** Drops the versions in these slots, and the slots' schemas where Sluice made them and they are empty. */
export function pruneVersions(
  pool: Pool,
  liveSchema: string,
  slots: readonly Exclude<Slot, "live">[],
  { evenIfRunning = false } = {},
): Promise<Version[]> {
  return changeVersions(pool, liveSchema, "drop a version", async (transaction, versions) => {
    const pruned = slots.flatMap((slot) => versions[slot] ?? []);
    for (const version of pruned) {
      if (!evenIfRunning) await refuseIfRunning(within(transaction, version.schemaName), version);
      await dropVersion(transaction, version);
    }
    const { rows } = await sql<{ nspname: string }>`
      select nspname from pg_namespace
      where nspname = any(${[slotSchema(liveSchema, "next"), slotSchema(liveSchema, "previous")]})
        and obj_description(oid, 'pg_namespace') = ${SLOT_MARK} and pg_has_role(nspowner, 'usage')`.execute(
      transaction.db,
    );
    for (const { nspname } of rows) {
      await attempt(transaction, DEPENDENT_OBJECTS, () => sql`drop schema ${sql.id(nspname)}`.execute(transaction.db));
    }
    return pruned;
  });
}

/** Restarted with `--redeploy`, that process would take itself for a new version, and replace the live one. */
async function refuseIfRunning({ db }: Transaction, { schemaName, slot }: Version): Promise<void> {
  const [holder] = await liveHolders(db, schemaName);
  if (holder === undefined) return;
  throw new SluiceError(`The ${slot} version is still being indexed by ${describeHolder(holder)}.`, {
    hint: "Stop that process first. Nothing was changed.",
  });
}
