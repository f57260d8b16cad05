import { sql } from "kysely";
import { escapeIdentifier, type Pool } from "pg";
import type { Deployment } from "../deployment.js";
import { createEffectTable, effectTable, storedEffects } from "../effect-tables.js";
import { existingIndexes, namedIndexes } from "../indexes.js";
import { createStore } from "../prepare-store.js";
import { queriesOn, type Transaction } from "../transaction.js";
import { dropVersion, within } from "./drop-version.js";
import { objectsOf } from "./own-objects.js";
import { Obstructed, sortDependents } from "./sort-dependents.js";
import { ensureSlotSchema, lookAtVersions, type Version, type Versions } from "./versions.js";

/** Makes empty tables beside the live ones, in place of any other unfinished build. */
export async function beginBuild(
  transaction: Transaction,
  { live, next }: Versions & { readonly live: Version },
  wanted: Deployment,
  { keepEffects }: { readonly keepEffects: boolean },
): Promise<void> {
  const { db } = transaction;
  const { obstacles } = await sortDependents(db, live, wanted);
  if (obstacles.length > 0) throw new Obstructed(obstacles);
  const schemaName = await ensureSlotSchema(db, live.schemaName, "next");
  await ensureSlotSchema(db, live.schemaName, "previous");
  if (next !== undefined) await dropVersion(transaction, next);
  await createStore(within(transaction, schemaName), schemaName, wanted);
  for (const effect of keepEffects ? await storedEffects(db, live.schemaName) : []) {
    const table = effectTable(effect);
    await createEffectTable(db, schemaName, effect);
    await sql`insert into ${sql.id(schemaName, table)} select * from ${sql.id(live.schemaName, table)}`.execute(db);
  }
}

/** Every chain has reached its head or its end, and the schema's indexes are there. */
export async function isBuilt(pool: Pool, { schemaName, deployment, chains }: Version): Promise<boolean> {
  if (!chains.every(({ isReady }) => isReady)) return false;
  const existing = await existingIndexes(queriesOn(pool, schemaName), schemaName);
  return namedIndexes(deployment.schema).every(({ name }) => existing.has(name));
}

/** Whether the version has all the blocks that the other had, as far as it is meant to go. */
export function hasReached({ chains }: Version, other: Version): boolean {
  return chains.every(({ chainId, progressBlock, endBlock = Infinity }) => {
    const target = other.chains.find((chain) => chain.chainId === chainId)?.progressBlock ?? -1;
    return progressBlock >= Math.min(target, endBlock);
  });
}

/** Slow work that would otherwise fall into the take-over or its first queries: users' indexes, and statistics. */
export async function warmUp(pool: Pool, liveSchema: string, { schemaName, deployment }: Version): Promise<void> {
  const { kept = [] } = await lookAtVersions(pool, liveSchema, async ({ db }, { live }) =>
    live ? sortDependents(db, live, deployment) : { kept: [] },
  );
  const db = queriesOn(pool, schemaName);
  const { rows } = await sql<{ on: string }>`select format(' ON %I.', ${liveSchema}::text) as on`.execute(db);
  for (const { kind, create, uses } of kept) {
    if (kind !== "index" || create === null || uses.length === 0) continue;
    // One that fails here, as with a cast to a live enum, is made in the take-over or named by it.
    await pool.query(create.replace(rows[0]?.on ?? "", () => ` ON ${escapeIdentifier(schemaName)}.`)).catch(() => {});
  }
  await sql`analyze ${sql.join((await objectsOf(db, schemaName, deployment)).table)}`.execute(db);
}
