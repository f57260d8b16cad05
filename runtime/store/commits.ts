import type { Pool } from "pg";
import { unlessMissing } from "./deployment.js";
import { derivedName } from "./names.js";
import { queriesOn } from "./transaction.js";

/** It changes with every commit, rollback and reset. Undefined until the tables exist. */
export async function readCommitCount(pool: Pool, schemaName: string): Promise<number | undefined> {
  const query = queriesOn(pool, schemaName).selectFrom("sluice_state").select("commit_count").executeTakeFirst();
  const state = await unlessMissing(query);
  return state && Number(state.commit_count);
}

/** Notified whenever the count changes. Listening only saves waiting for the next poll. */
export function commitChannel(schemaName: string): string {
  return derivedName(`sluice_${schemaName}`, schemaName);
}
