import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import type { Pool } from "pg";
import { codeOf, messageOf } from "../../model/errors.js";
import { isTransient } from "../connection-errors.js";
import { excludeReaders } from "../exclude-readers.js";
import { holdWriters, takeLease } from "../lease.js";
import { DatabaseFailure } from "../refusal.js";
import { isLockFailure } from "../sql-states.js";
import type { Transaction } from "../transaction.js";
import { dropVersion } from "./drop-version.js";
import { moveObjects, objectsOf } from "./own-objects.js";
import { readAccess, restoreAccess } from "./privileges.js";
import { describeDependent, Obstructed, sortDependents } from "./sort-dependents.js";
import { changeVersions, ensureSlotSchema, setLocal, type Version, type Versions } from "./versions.js";

export type TakenOver = {
  readonly replaced: Version;
  /** The user's objects that were made again. */
  readonly kept: readonly string[];
  /** What is left to do for them, which `finishTakeOver` does. */
  readonly unfinished: readonly string[];
};

const ASIDE_LOCK_MS = 5000;

/** Others would not let go of the tables in time. Nothing was changed. */
export function isBusy(error: unknown): boolean {
  return error instanceof DatabaseFailure && isLockFailure(codeOf(error.cause));
}

/**
 * In one transaction, makes the version live and the live one previous, and stops the writers of both.
 * Undefined if the version is live already, or gone.
 */
export function takeOver(pool: Pool, liveSchema: string, versionId: string): Promise<TakenOver | undefined> {
  return changeVersions(pool, liveSchema, "switch versions", (transaction, versions) =>
    exchange(transaction, versions, versionId),
  );
}

/** Does all of a take-over and takes it back, so that what would stop it shows before hours of indexing. */
export function rehearseTakeOver(pool: Pool, liveSchema: string, versionId: string): Promise<void> {
  return changeVersions(pool, liveSchema, "rehearse the take-over", async (transaction, versions) => {
    await transaction.client.query("savepoint rehearsal");
    await exchange(transaction, versions, versionId);
    await transaction.client.query("rollback to savepoint rehearsal");
  });
}

/** Fills materialized views and checks constraints. Gives a warning for each statement that fails. */
export async function finishTakeOver(pool: Pool, { unfinished }: TakenOver): Promise<string[]> {
  const warnings: string[] = [];
  for (const statement of unfinished) {
    await pool.query(statement).catch((error: unknown) => {
      warnings.push(`Run this yourself, since it failed (${messageOf(error)}): ${statement}`);
    });
  }
  return warnings;
}

async function exchange(transaction: Transaction, versions: Versions, id: string): Promise<TakenOver | undefined> {
  const { db, client } = transaction;
  const { live, next, previous } = versions;
  const incoming = [next, previous].find((version) => version?.id === id);
  if (live === undefined || incoming === undefined) return undefined;
  const { kept, obstacles } = await sortDependents(db, live, incoming.deployment);
  if (obstacles.length > 0) throw new Obstructed(obstacles);
  const names = kept.map(({ name }) => name);
  const access = await readAccess(db, live.schemaName, names);

  const previousSchema = await ensureSlotSchema(db, live.schemaName, "previous");
  for (const { schemaName } of [live, incoming]) await holdWriters(transaction, schemaName);
  // Before any reader of the live tables is made to wait.
  await setLocal(db, "lock_timeout", ASIDE_LOCK_MS);
  if (previous !== undefined && previous !== incoming) await dropVersion(transaction, previous);
  const { table: incomingTables } = await objectsOf(db, incoming.schemaName, incoming.deployment);
  await excludeReaders(transaction, incoming.schemaName, incomingTables);

  const { table } = await objectsOf(db, live.schemaName, live.deployment);
  const drops = kept.flatMap(({ drop }) => drop ?? []).toReversed();
  await explaining("what depends on the tables", () => excludeReaders(transaction, live.schemaName, table, drops));
  await explaining("a name of the other version", async () => {
    await withSpareSchema(transaction, versions, incoming, async (source) => {
      await moveObjects(db, live.schemaName, previousSchema, live.deployment);
      await moveObjects(db, source, live.schemaName, incoming.deployment);
    });
  });
  // As when a dump is restored: a body may need the search path of whoever calls it.
  await setLocal(db, "check_function_bodies", "off");
  for (const dependent of kept) {
    await explaining(describeDependent(dependent), () => client.query(dependent.create ?? ""));
  }
  const restoring = restoreAccess(access, await readAccess(db, live.schemaName, names));
  await explaining("an owner or a grant", () => client.query(restoring.join("; ")));

  for (const schemaName of [live.schemaName, previousSchema]) {
    await sql`update ${sql.id(schemaName, "sluice_state")} set placed_at = clock_timestamp()`.execute(db);
    // It has no holder, so the version's process takes its own again, in this schema.
    await takeLease(transaction, schemaName);
  }
  return { replaced: live, kept: kept.map(describeDependent), unfinished: kept.flatMap(({ finish }) => finish ?? []) };
}

/** In a rollback two versions trade places, so one of them waits in a third schema. `work` is told where it is. */
async function withSpareSchema(
  { db }: Transaction,
  { live, next }: Versions,
  incoming: Version,
  work: (schemaName: string) => Promise<void>,
): Promise<void> {
  if (live === undefined || incoming.slot !== "previous") return work(incoming.schemaName);
  // The slot for builds will do while it is empty, and needs no right to create a schema.
  const spare = next === undefined ? await ensureSlotSchema(db, live.schemaName, "next") : `sluice_${randomUUID()}`;
  if (next !== undefined) await sql`create schema ${sql.id(spare)}`.execute(db);
  await moveObjects(db, incoming.schemaName, spare, incoming.deployment);
  await work(spare);
  if (next !== undefined) await sql`drop schema ${sql.id(spare)}`.execute(db);
}

/** Where PostgreSQL refuses a step for good, that is an obstacle like those that are known in advance. */
async function explaining(subject: string, step: () => Promise<unknown>): Promise<void> {
  try {
    await step();
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined || isLockFailure(code) || isTransient(error)) throw error;
    throw new Obstructed([`${subject}: ${messageOf(error)}`], error);
  }
}
