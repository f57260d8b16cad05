// Renews a lease. It loads little but the driver, since every indexer starts one.
import { setTimeout as sleep } from "node:timers/promises";
import { parentPort, workerData } from "node:worker_threads";
import type { Client } from "pg";
import { codeOf, messageOf } from "../model/errors.js";
import type { HeartbeatData, HeartbeatNews } from "./keep-lease.js";
import { impatientClient } from "./silence.js";
import { UNDEFINED_SCHEMA, UNDEFINED_TABLE } from "./sql-states.js";

const { server, everyMs, beat, evict, release } = workerData as HeartbeatData;
const released = new AbortController();
const tell = (news: HeartbeatNews): void => parentPort?.postMessage(news);
let client: Client | undefined;
let wasSilent = false;
let startedAt: string | undefined;

async function connected(): Promise<Client> {
  if (client !== undefined) return client;
  client = impatientClient(server);
  await client.connect();
  return client;
}

/** False if the lease is gone. */
async function renew(): Promise<boolean> {
  try {
    const session = await connected();
    const [row] = (await session.query<{ seesDead: boolean; startedAt: string }>(beat)).rows;
    if (row === undefined) return false;
    // The server answers a new connection and not the old one, so the indexer's own are dead too.
    if (wasSilent) tell("reconnected");
    wasSilent = false;
    if (row.startedAt !== (startedAt ??= row.startedAt)) tell("restarted");
    // The frozen writer of other chains may hold locks that this one needs.
    if (row.seesDead) await session.query(evict);
  } catch (error) {
    if (codeOf(error) === UNDEFINED_TABLE || codeOf(error) === UNDEFINED_SCHEMA) return false;
    wasSilent ||= /timeout/.test(messageOf(error));
    client?.connection.stream.destroy();
    client = undefined;
  }
  return true;
}

async function main(): Promise<void> {
  parentPort?.once("message", () => released.abort());
  while (!released.signal.aborted) {
    if (!(await renew())) tell("lost");
    await sleep(everyMs, undefined, { signal: released.signal }).catch(() => {});
  }
  try {
    await (await connected()).query(release);
  } finally {
    await client?.end();
  }
}

// A lease that cannot be released runs out.
main().catch(() => {});
