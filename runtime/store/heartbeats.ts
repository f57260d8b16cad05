import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { type RawBuilder, sql } from "kysely";
import { type Environment, readInteger } from "../model/environment.js";
import { codeOf } from "../model/errors.js";

/** A process that holds a lease. It is stored with the heartbeat. */
export type Holder = {
  readonly host: string;
  readonly pid: number;
  /** Equal for processes that can see one another's ids. Only Linux tells. */
  readonly pidSpace?: string | undefined;
  /** Tells it from a later process that gets the same id, as in a container that is restarted. */
  readonly startTick?: string | undefined;
  /** It counts as dead after this long without a beat. */
  readonly leaseMs: number;
};

/** Among the fields of `/proc/<pid>/stat` that follow the state. */
const START_TICK_PLACE = 18;

export function thisHolder(env: Environment): Holder {
  const leaseMs = readInteger(env, { min: 1_000, max: 3_600_000 }, "ENVIO_LEASE_MS") ?? 3_000;
  return {
    host: hostname(),
    pid: process.pid,
    pidSpace: pidSpace(),
    startTick: statOf(process.pid)?.startTick,
    leaseMs,
  };
}

export function describeHolder({ host, pid }: Holder): string {
  return `process ${pid} on ${host}`;
}

/** Spares a restart after a crash the wait for the lease to run out. */
export function hasExited(holder: Holder): boolean {
  if (holder.pidSpace === undefined || holder.pidSpace !== pidSpace()) return false;
  const stat = statOf(holder.pid);
  // A killed process keeps its id until its parent has collected it.
  if (stat !== undefined) return stat.isZombie || stat.startTick !== (holder.startTick ?? stat.startTick);
  try {
    process.kill(holder.pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

/** Only the database's clock is used, so the machines' need not agree. */
export function expiry(leaseMs: number): RawBuilder<Date> {
  return sql`clock_timestamp() + ${leaseMs} * interval '1 millisecond'`;
}

/** A condition on a row that has an `epoch`. */
export function isAlive(schemaName: string): RawBuilder<boolean> {
  return sql`(epoch in (select epoch from ${sql.id(schemaName, "sluice_heartbeats")} where expires_at > clock_timestamp()))`;
}

function pidSpace(): string | undefined {
  try {
    return `${readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim()} ${readlinkSync("/proc/self/ns/pid")}`;
  } catch {
    return undefined;
  }
}

/** Undefined if there is no such process, or it is hidden from this user. */
function statOf(pid: number): { isZombie: boolean; startTick: string | undefined } | undefined {
  try {
    const text = readFileSync(`/proc/${pid}/stat`, "utf8");
    // The program's name comes before these, and may hold any character.
    const [state, ...rest] = text.slice(text.lastIndexOf(")") + 2).split(" ");
    return { isZombie: state === "Z", startTick: rest[START_TICK_PLACE] };
  } catch {
    return undefined;
  }
}
