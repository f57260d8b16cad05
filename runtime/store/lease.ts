import { type RawBuilder, sql } from "kysely";
import { SluiceError } from "../model/errors.js";
import { commitChannel } from "./commits.js";
import { unlessMissing } from "./deployment.js";
import { expiry, hasExited, type Holder, isAlive } from "./heartbeats.js";
import { LOCK_NOT_AVAILABLE } from "./sql-states.js";
import { attempt, type Queries, type Transaction } from "./transaction.js";

export type Claim = {
  /** Undefined for all of them. */
  readonly chains?: readonly number[] | undefined;
  /** Without one the lease has no heartbeat, and a standby takes it at once. */
  readonly holder?: Holder | undefined;
};

/** What a write learns of its lease. */
export type Held = { readonly chains: readonly number[] | undefined; readonly commitCount: number };

export class LeaseLost extends SluiceError {
  constructor(schemaName: string) {
    super(`Another process has taken over or reset the schema "${schemaName}".`, {
      hint: "Only one indexer writes a chain's rows. To run two, give each its own ENVIO_PG_SCHEMA.",
    });
  }
}

/** With no other indexer there to end the transaction of one that froze, the server does after this long. */
const FROZEN_WRITER_TIMEOUT = "120s";
/** How long to wait for a commit before looking again whether its writer is alive. */
const PATIENCE = "250ms";

/** A condition on `sluice_leases`: it covers one of these chains. */
export function covers(chains: Claim["chains"]): RawBuilder<boolean> {
  return chains === undefined ? sql`true` : sql`(chains is null or chains && ${chains}::bigint[])`;
}

/**
 * Keeps the writers of these chains from committing until the transaction ends. It waits for the commit of one that is
 * alive, and rolls back that of one that is not. Call it before locking anything that a commit locks.
 */
export async function holdWriters(
  transaction: Transaction,
  schemaName: string,
  chains?: Claim["chains"],
): Promise<void> {
  const { db } = transaction;
  const leases = sql.id(schemaName, "sluice_leases");
  // A writer that waited for a row would hold a lock on the table, and deadlock with a caller that drops it.
  const lock =
    chains === undefined
      ? sql`lock table ${leases} in exclusive mode`
      : sql`select from ${leases} where ${covers(chains)} for update`;
  const { rows } = await sql<{ timeout: string }>`select current_setting('lock_timeout') as timeout`.execute(db);
  await sql`select set_config('lock_timeout', ${PATIENCE}, true)`.execute(db);
  do {
    // A transaction would otherwise keep its first view of the sessions.
    await sql`select pg_stat_clear_snapshot()`.execute(db);
    await endTransactions(await deadEpochs(db, schemaName)).execute(db);
  } while (!(await attempt(transaction, LOCK_NOT_AVAILABLE, () => lock.execute(db))));
  await sql`select set_config('lock_timeout', ${rows[0]?.timeout}, true)`.execute(db);
}

/** A query. The server goes on with a killed writer's statement, such as an index build, until it is ended. */
async function deadEpochs(db: Queries, schemaName: string): Promise<RawBuilder<unknown>> {
  const [leases, heartbeats] = [sql.id(schemaName, "sluice_leases"), sql.id(schemaName, "sluice_heartbeats")];
  const { rows } = await sql<{ epoch: string; holder: Holder }>`select epoch, holder from ${heartbeats}`.execute(db);
  const exited = rows.filter(({ holder }) => hasExited(holder)).map(({ epoch }) => epoch);
  return sql`select epoch from ${leases} where not ${isAlive(schemaName)} or epoch = any(${exited}::bigint[])`;
}

/** Makes the caller the only writer of the chains, and gives the epoch that its writes must show. */
export async function takeLease(transaction: Transaction, schemaName: string, claim: Claim = {}): Promise<number> {
  const { db } = transaction;
  const { chains, holder } = claim;
  await holdWriters(transaction, schemaName, chains);
  const [leases, heartbeats] = [sql.id(schemaName, "sluice_leases"), sql.id(schemaName, "sluice_heartbeats")];
  // Counting from the time, neither number repeats one from dropped tables, or one that a failover has lost.
  const now = sql`extract(epoch from clock_timestamp())`;
  const { rows } = await sql<{ epoch: string }>`
    with ended as (delete from ${leases} where ${covers(chains)} returning epoch, commit_count),
      silenced as (delete from ${heartbeats} where epoch in (select epoch from ended))
    insert into ${leases} (epoch, chains, commit_count) values (
      greatest((select max(epoch) + 1 from ${leases}), (${now} * 1e6)::bigint),
      ${chains ?? null}::bigint[],
      greatest((select max(commit_count) + 1 from ended), (${now} * 1e3)::bigint)
    ) returning epoch, pg_notify(${commitChannel(schemaName)}, '')`.execute(db);
  const epoch = Number(rows[0]?.epoch);
  if (holder !== undefined) {
    await sql`insert into ${heartbeats} (epoch, holder, expires_at)
      values (${epoch}, ${JSON.stringify(holder)}, ${expiry(holder.leaseMs)})`.execute(db);
  }
  return epoch;
}

/**
 * The first statement of every write: checks the lease, counts the commit and tells listeners of it.
 * The row stays locked to the transaction's end, so nobody can take over between the check and the commit.
 */
export async function beginWrite(db: Queries, schemaName: string, epoch: number): Promise<Held> {
  const held = await unlessMissing(
    db
      .updateTable("sluice_leases")
      .set({ commit_count: sql`commit_count + 1` })
      .where("epoch", "=", String(epoch))
      .returning([
        "chains",
        "commit_count",
        sql`pg_advisory_xact_lock_shared(epoch)`.as("marked"),
        sql`pg_notify(${commitChannel(schemaName)}, '')`.as("notified"),
        sql`set_config('idle_in_transaction_session_timeout', ${FROZEN_WRITER_TIMEOUT}, true)`.as("timeout"),
      ])
      .executeTakeFirst(),
  );
  if (held === undefined) throw new LeaseLost(schemaName);
  return { chains: held.chains?.map(Number), commitCount: Number(held.commit_count) };
}

/**
 * Ends the open writes of the epochs that the query gives, found by the mark that `beginWrite` leaves in `pg_locks`.
 * No timeout would: a server waits for the rest of a `COPY` for ever. Sessions that this role may not end are left.
 */
export function endTransactions(epochs: RawBuilder<unknown>): RawBuilder<unknown> {
  return sql`select pg_terminate_backend(pid) from (
    select pid from pg_locks join pg_stat_activity using (pid) join pg_roles on pg_roles.oid = usesysid
    where locktype = 'advisory' and objsubid = 1 and datname = current_database() and pid <> pg_backend_pid()
      and (classid::bigint << 32 | objid::bigint) in (${epochs})
      and (pg_has_role(usesysid, 'usage') or pg_has_role('pg_signal_backend', 'usage'))
      and (not rolsuper or current_setting('is_superuser')::boolean)
    offset 0
  ) writes`;
}

/** Under `--chains`, two writers may both find that an index or a table is missing. */
export async function lockDefinitions(db: Queries, schemaName: string): Promise<void> {
  await sql`select pg_advisory_xact_lock(hashtext('sluice definitions'), hashtext(${schemaName}))`.execute(db);
}
