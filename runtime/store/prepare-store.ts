import { sql } from "kysely";
import { SluiceError } from "../model/errors.js";
import type { Project } from "../model/project.js";
import { changeInPlace, checkFit } from "./change-in-place.js";
import { createTables, ownObjects } from "./create-tables.js";
import type { Database } from "./database.js";
import { type Deployment, deploymentOf, type HandlerCode, selectDeployment } from "./deployment.js";
import { sameTables } from "./differences.js";
import { dropTables, emptyTables } from "./drop-tables.js";
import { LeaseHeld, liveHolders } from "./standby.js";
import { dropIndex, namedIndexes } from "./indexes.js";
import { FORMAT_VERSION, STATE_TABLE, stateTables } from "./internal-tables.js";
import { type Claim, holdWriters, takeLease } from "./lease.js";
import { chainIdType } from "./public-tables.js";
import { explainFailure } from "./refusal.js";
import { inTransaction, type Queries, type Transaction } from "./transaction.js";

export type PrepareOptions = {
  /** Throws away the stored rows first, which stops any indexer that is running on them. */
  readonly reset: boolean;
};

export type LeaseOptions = PrepareOptions &
  Claim & {
    /** Fail with `LeaseHeld` rather than take over from a writer that is alive. */
    readonly unlessHeld?: boolean;
    readonly code?: HandlerCode | undefined;
    /** Fail with `VersionMoved` unless the stored tables have this id. */
    readonly version?: string | undefined;
  };

export type Prepared = {
  /** As stored. How lists of numbers are kept is settled when the tables are created, and holds from then on. */
  readonly deployment: Deployment;
};

export type Leased = Prepared & { readonly epoch: number };

/** The tables that the caller has been indexing are no longer in this schema. */
export class VersionMoved extends SluiceError {}

/** A process that freezes while it has the schema locked would keep every other from starting. */
const FROZEN_TIMEOUT = "5s";

/** Creates a project's tables, or checks that the stored ones fit it. It does all of that or nothing. */
export function prepareStore(
  database: Database,
  schemaName: string,
  project: Project,
  { reset }: PrepareOptions,
): Promise<Prepared> {
  return withSchemaLocked(database, schemaName, async (transaction, stored) => {
    const deployment = await prepare(transaction, schemaName, stored, deploymentOf(project), { reset });
    if (reset || stored === undefined) await takeLease(transaction, schemaName);
    return { deployment };
  });
}

/** Prepares the store, and in the same transaction becomes the only writer of the chains. */
export function leaseStore(
  database: Database,
  schemaName: string,
  project: Project,
  options: LeaseOptions,
): Promise<Leased> {
  return withSchemaLocked(database, schemaName, async (transaction, stored) => ({
    deployment: await prepare(transaction, schemaName, stored, deploymentOf(project, options.code), options),
    epoch: await takeLease(transaction, schemaName, options),
  }));
}

async function prepare(
  transaction: Transaction,
  schemaName: string,
  stored: Deployment | undefined,
  wanted: Deployment,
  { reset, chains, unlessHeld, version }: LeaseOptions,
): Promise<Deployment> {
  const { db } = transaction;
  if (version !== undefined && stored?.version !== version) {
    throw new VersionMoved(`Another version of the tables is in the schema "${schemaName}".`);
  }
  if (stored === undefined) return createStore(transaction, schemaName, wanted);
  const adopted = withOthersAsStored(wanted, stored, chains);
  const [writer] = unlessHeld ? await liveHolders(db, schemaName, chains) : [];
  if (writer !== undefined) {
    // A standby that could never take over must say so now.
    await checkFit(db, stored, adopted);
    throw new LeaseHeld(writer, stored);
  }
  await holdWriters(transaction, schemaName, chains);
  if (!reset) {
    await checkFit(db, stored, adopted);
    return changeInPlace(transaction, schemaName, stored, adopted);
  }
  await resetTables(db, schemaName, stored, wanted);
  return begin(db, { ...wanted, version: stored.version });
}

/** The caller has the schema locked, and it holds no tables of Sluice's. */
export async function createStore({ db }: Transaction, schemaName: string, wanted: Deployment): Promise<Deployment> {
  await createState(db, schemaName, wanted);
  await createOwnTables(db, schemaName, wanted);
  return begin(db, wanted);
}

/** Another process may be indexing the other chains, so it is not for this one to move their end blocks. */
function withOthersAsStored(wanted: Deployment, stored: Deployment, own: Claim["chains"]): Deployment {
  if (own === undefined) return wanted;
  const chains = wanted.chains.map((chain) =>
    own.includes(chain.id) ? chain : { ...chain, endBlock: stored.chains.find(({ id }) => id === chain.id)?.endBlock },
  );
  return { ...wanted, chains };
}

/** Drops all that Sluice created in the schema, and nothing else. */
export function dropStore(database: Database, schemaName: string): Promise<void> {
  return withSchemaLocked(database, schemaName, async (transaction, stored) => {
    if (stored !== undefined) await dropAll(transaction, schemaName, stored);
  });
}

/** The caller has the schema locked. */
export async function dropAll(transaction: Transaction, schemaName: string, stored: Deployment): Promise<void> {
  const { db } = transaction;
  await holdWriters(transaction, schemaName);
  for (const table of Object.keys(stateTables)) await db.schema.dropTable(table).execute();
  await dropTables(db, schemaName, stored);
}

async function withSchemaLocked<T>(
  database: Database,
  schemaName: string,
  work: (transaction: Transaction, stored: Deployment | undefined) => Promise<T>,
): Promise<T> {
  try {
    return await inTransaction(database.pool, schemaName, async (transaction) => {
      const { db } = transaction;
      await sql`select set_config('idle_in_transaction_session_timeout', ${FROZEN_TIMEOUT}, true),
        pg_advisory_xact_lock(hashtext('sluice'), hashtext(${schemaName}))`.execute(db);
      const exists = (await takenNames(db, schemaName, [STATE_TABLE])).length > 0;
      return work(transaction, exists ? await selectDeployment(db) : undefined);
    });
  } catch (error) {
    throw explainFailure(error, `prepare the schema "${schemaName}"`);
  }
}

export async function takenNames(db: Queries, schemaName: string, names: readonly string[]): Promise<string[]> {
  const { rows } = await sql<{ name: string }>`
    select name from pg_namespace n, lateral (
      select relname::text from pg_class where relnamespace = n.oid
      union select typname::text from pg_type where typnamespace = n.oid and typcategory <> 'A'
    ) objects (name)
    where nspname = ${schemaName} and name = any(${names}) order by name collate "C"`.execute(db);
  return rows.map((row) => row.name);
}

async function createState(db: Queries, schemaName: string, deployment: Deployment): Promise<void> {
  // Even with "if not exists", creating a schema needs a right that its owner may lack.
  const { rows } = await sql`select from pg_namespace where nspname = ${schemaName}`.execute(db);
  if (rows.length === 0) await sql`create schema ${sql.id(schemaName)}`.execute(db);
  for (const [table, columns] of Object.entries(stateTables)) {
    await sql`create table ${sql.id(schemaName, table)} (${columns})`.execute(db);
  }
  await db
    .insertInto(STATE_TABLE)
    .values({ format_version: FORMAT_VERSION, deployment: JSON.stringify(deployment) })
    .execute();
}

async function createOwnTables(db: Queries, schemaName: string, deployment: Deployment): Promise<void> {
  const taken = await takenNames(db, schemaName, Object.values(ownObjects(deployment)).flat());
  if (taken.length > 0) {
    throw new SluiceError(
      `The schema "${schemaName}" has tables or types that Sluice did not create, under names that it needs: ${taken.join(", ")}.`,
      {
        hint:
          "Nothing was changed. If they are from Envio or another indexer, let Sluice index beside them with " +
          "ENVIO_PG_SCHEMA=sluice, or into another database, and move your readers over when it has caught up.",
      },
    );
  }
  await createTables(db, schemaName, deployment);
}

async function resetTables(db: Queries, schemaName: string, stored: Deployment, wanted: Deployment): Promise<void> {
  const idType = ({ chains }: Deployment): string => chainIdType(chains.map((chain) => chain.id));
  const present = await takenNames(db, schemaName, Object.values(ownObjects(stored)).flat());
  const isWhole = present.length === Object.values(ownObjects(stored)).flat().length;
  if (isWhole && sameTables(stored.schema, wanted.schema) && idType(stored) === idType(wanted)) {
    await emptyTables(db, schemaName, stored);
    for (const index of namedIndexes(stored.schema)) await dropIndex(db, schemaName, index);
  } else {
    await dropTables(db, schemaName, stored);
    await createOwnTables(db, schemaName, wanted);
  }
}

/** Puts every chain at its start. */
async function begin(db: Queries, deployment: Deployment): Promise<Deployment> {
  const state = { deployment: JSON.stringify(deployment), last_error: null, last_error_at: null };
  await db.updateTable(STATE_TABLE).set(state).execute();
  for (const { id, ecosystem, startBlock, endBlock } of deployment.chains) {
    const before = startBlock - 1;
    const blocks = { progress_block: before, settled_block: before, buffer_block: before };
    await db
      .insertInto("sluice_chains")
      .values({ chain_id: id, ecosystem, start_block: startBlock, end_block: endBlock, events_processed: 0, ...blocks })
      .execute();
  }
  return deployment;
}
