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
  /** It counts as dead after this long without a beat. */
  readonly leaseMs: number;
};

export function thisHolder(env: Environment): Holder {
  const leaseMs = readInteger(env, { min: 1_000, max: 3_600_000 }, "ENVIO_LEASE_MS") ?? 3_000;
  return { host: hostname(), pid: process.pid, pidSpace: pidSpace(), leaseMs };
}

export function describeHolder({ host, pid }: Holder): string {
  return `process ${pid} on ${host}`;
}

/** Spares a restart after a crash the wait for the lease to run out. */
export function hasExited(holder: Holder, observer: Holder | undefined): boolean {
  if (holder.pidSpace === undefined || holder.pidSpace !== observer?.pidSpace) return false;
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
