import { sql } from "kysely";
import type { Pool } from "pg";
import { codeOf, SluiceError } from "../../model/errors.js";
import type { Position } from "../changes.js";
import { readProgress } from "../chain-state.js";
import { type Deployment, selectDeployment } from "../deployment.js";
import { STATE_TABLE } from "../internal-tables.js";
import { derivedName } from "../names.js";
import { explainFailure } from "../refusal.js";
import { INSUFFICIENT_PRIVILEGE } from "../sql-states.js";
import { inTransaction, type Queries, type Transaction } from "../transaction.js";

/** What is served, what is being built to replace it, and what it replaced. Each has a PostgreSQL schema. */
const SLOTS = ["live", "next", "previous"] as const;

export type Slot = (typeof SLOTS)[number];

/** One set of a project's tables. It keeps its id when it moves to another slot. */
export type Version = {
  readonly id: string;
  readonly slot: Slot;
  readonly schemaName: string;
  /** When it came into this slot, in milliseconds since 1970. */
  readonly since: number;
  readonly deployment: Deployment;
  readonly chains: readonly (Position & { readonly isReady: boolean })[];
};

export type Versions = Readonly<Partial<Record<Slot, Version>>>;

/** The comment on a schema that Sluice made for a slot, and may therefore drop. */
export const SLOT_MARK = "Holds a version of Sluice's tables that is not live";

/** A process that freezes in mid-transaction would keep every other from its tables. */
const FROZEN_TIMEOUT = "10s";

export function slotSchema(liveSchema: string, slot: Slot): string {
  return slot === "live" ? liveSchema : derivedName(`${liveSchema}__${slot}`, `${liveSchema} ${slot}`);
}

/** As of one moment: a take-over is seen whole or not at all. */
export function readVersions(pool: Pool, liveSchema: string): Promise<Versions> {
  return lookAtVersions(pool, liveSchema, async (_, versions) => versions);
}

export function lookAtVersions<T>(pool: Pool, liveSchema: string, work: Work<T>): Promise<T> {
  return withVersions(pool, liveSchema, "read the stored versions", work, async (db) => {
    await sql`select pg_advisory_xact_lock_shared(hashtext('sluice versions'), hashtext(${liveSchema}))`.execute(db);
  });
}

/** One transaction, in which nobody else creates, moves, resets or drops a version. */
export function changeVersions<T>(pool: Pool, liveSchema: string, action: string, work: Work<T>): Promise<T> {
  return withVersions(pool, liveSchema, action, work, async (db) => {
    await sql`select pg_advisory_xact_lock(hashtext('sluice versions'), hashtext(${liveSchema}))`.execute(db);
    for (const slot of SLOTS) {
      await sql`select pg_advisory_xact_lock(hashtext('sluice'), hashtext(${slotSchema(liveSchema, slot)}))`.execute(
        db,
      );
    }
  });
}

type Work<T> = (transaction: Transaction, versions: Versions) => Promise<T>;

async function withVersions<T>(
  pool: Pool,
  liveSchema: string,
  action: string,
  work: Work<T>,
  lock: (db: Queries) => Promise<void>,
): Promise<T> {
  try {
    return await inTransaction(pool, liveSchema, async (transaction) => {
      await setLocal(transaction.db, "idle_in_transaction_session_timeout", FROZEN_TIMEOUT);
      await lock(transaction.db);
      return work(transaction, await selectVersions(transaction.db, liveSchema));
    });
  } catch (error) {
    throw explainFailure(error, action);
  }
}

export async function selectVersions(anywhere: Queries, liveSchema: string): Promise<Versions> {
  const { rows } = await sql<{ nspname: string; relname: string }>`
    select nspname, relname from pg_class c join pg_namespace n on n.oid = relnamespace
    where relname in (${STATE_TABLE}, 'sluice_chains') and nspname = any(${SLOTS.map((slot) => slotSchema(liveSchema, slot))})`.execute(
    anywhere,
  );
  const versions: Partial<Record<Slot, Version>> = {};
  for (const slot of SLOTS) {
    const schemaName = slotSchema(liveSchema, slot);
    const db = anywhere.withSchema(schemaName);
    const has = (table: string): boolean => rows.some((row) => row.nspname === schemaName && row.relname === table);
    const deployment = has(STATE_TABLE) ? await selectDeployment(db) : undefined;
    if (deployment === undefined) continue;
    const state = await db.selectFrom(STATE_TABLE).select("placed_at").executeTakeFirstOrThrow();
    // Tables that someone has half dropped can still be reset or dropped.
    const progress = has("sluice_chains") ? await readProgress(db) : [];
    const chains = progress.map(({ chainId, progressBlock, endBlock, eventsProcessed, readyAt }) => ({
      chainId,
      progressBlock,
      endBlock,
      eventsProcessed,
      isReady: readyAt !== undefined,
    }));
    versions[slot] = { id: deployment.version, slot, schemaName, since: state.placed_at.getTime(), deployment, chains };
  }
  return versions;
}

/** A role that may not create schemas can be given the two that it needs. */
export async function ensureSlotSchema(db: Queries, liveSchema: string, slot: Slot): Promise<string> {
  const name = slotSchema(liveSchema, slot);
  if ((await sql`select from pg_namespace where nspname = ${name}`.execute(db)).rows.length > 0) return name;
  await sql`create schema ${sql.id(name)}`.execute(db).catch((cause: unknown) => {
    if (codeOf(cause) !== INSUFFICIENT_PRIVILEGE) throw cause;
    const [next, previous] = [slotSchema(liveSchema, "next"), slotSchema(liveSchema, "previous")];
    throw new SluiceError(`A redeploy needs the schemas "${next}" and "${previous}", and this role may create none.`, {
      hint: `Nothing was changed. Have an administrator run, for each: create schema "${name}" authorization <this role>`,
      cause,
    });
  });
  await sql`comment on schema ${sql.id(name)} is ${sql.lit(SLOT_MARK)}`.execute(db);
  return name;
}

/** It lasts to the end of the transaction, behind a pooler too. */
export async function setLocal(db: Queries, name: string, value: string | number): Promise<void> {
  await sql`select set_config(${name}, ${String(value)}, true)`.execute(db);
}
