import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type CompiledQuery, sql } from "kysely";
import { SluiceError } from "../model/errors.js";
import type { Database, Server } from "./database.js";
import { expiry, type Holder } from "./heartbeats.js";
import { endTransactions, LeaseLost } from "./lease.js";
import { startThread } from "./threads.js";
import { queriesOn } from "./transaction.js";

export type Lease = { readonly schemaName: string; readonly epoch: number; readonly holder: Holder };

export type KeptLease = {
  /** Aborts with `LeaseLost`, `ServerChanged` or a failure of the thread. */
  readonly lost: AbortSignal;
  /** Lets a standby take over at once. If the database is away, the lease runs out by itself. */
  release(): Promise<void>;
};

/** It may have lost commits. A writer with nothing more to write would never find that out by itself. */
export class ServerChanged extends SluiceError {
  constructor() {
    super("The database has restarted or failed over. Indexing goes on from the last commit that it has.");
  }
}

type Statement = { readonly text: string; readonly values: unknown[] };

export type HeartbeatData = {
  readonly server: Server;
  readonly everyMs: number;
  readonly beat: Statement;
  readonly evict: Statement;
  readonly release: Statement;
};

export type HeartbeatNews = "lost" | "reconnected" | "restarted";

const BEATS_PER_LEASE = 6;
const RELEASE_MS = 2_000;

/** Beats from a thread of its own, so that a handler which keeps the event loop busy does not lose the lease. */
export function keepLease(database: Database, { schemaName, epoch, holder }: Lease): KeptLease {
  const db = queriesOn(database.pool, schemaName);
  const [leases, heartbeats] = [sql.id(schemaName, "sluice_leases"), sql.id(schemaName, "sluice_heartbeats")];
  const statement = ({ sql: text, parameters }: CompiledQuery): Statement => ({ text, values: [...parameters] });
  const dead = sql`select epoch from ${heartbeats} where epoch <> ${epoch} and expires_at < clock_timestamp()`;
  // A beat waits for no disk and no replica.
  const beat = sql`
    insert into ${heartbeats} (epoch, holder, expires_at)
    select epoch, ${JSON.stringify(holder)}, ${expiry(holder.leaseMs)} from ${leases} where epoch = ${epoch}
    on conflict (epoch) do update set expires_at = excluded.expires_at
    returning exists (${dead}) as "seesDead", extract(epoch from pg_postmaster_start_time())::text as "startedAt",
      set_config('synchronous_commit', 'off', true)`;
  const data: HeartbeatData = {
    server: database.connection.server,
    everyMs: holder.leaseMs / BEATS_PER_LEASE,
    beat: statement(beat.compile(db)),
    evict: statement(endTransactions(dead).compile(db)),
    release: statement(sql`delete from ${heartbeats} where epoch = ${epoch}`.compile(db)),
  };
  const lost = new AbortController();
  const thread = startThread(join(__dirname, "heartbeat-thread"), data)
    .on("message", (news: HeartbeatNews) => {
      if (news === "reconnected") database.reconnect();
      else lost.abort(news === "lost" ? new LeaseLost(schemaName) : new ServerChanged());
    })
    .on("error", (error) => lost.abort(error));
  const ended = once(thread, "exit").catch(() => {});
  return {
    lost: lost.signal,
    async release() {
      thread.postMessage("release");
      await Promise.race([ended, sleep(RELEASE_MS, undefined, { ref: false })]);
      await thread.terminate();
    },
  };
}
