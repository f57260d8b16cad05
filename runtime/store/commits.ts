import type { Pool } from "pg";
import { unlessMissing } from "./deployment.js";
import { derivedName } from "./names.js";
import { queriesOn } from "./transaction.js";

/** It changes with every commit, rollback and reset. Undefined until the tables exist. */
export async function readCommitCount(pool: Pool, schemaName: string): Promise<number | undefined> {
  const query = queriesOn(pool, schemaName)
    .selectFrom("sluice_leases")
    .select((eb) => eb.fn.sum<string>("commit_count").as("total"));
  const counted = await unlessMissing(query.executeTakeFirst());
  return counted && Number(counted.total);
}

/** Notified whenever the count changes. Listening only saves waiting for the next poll. */
export function commitChannel(schemaName: string): string {
  return derivedName(`sluice_${schemaName}`, schemaName);
}
