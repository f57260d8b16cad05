import { setTimeout as sleep } from "node:timers/promises";
import { escapeIdentifier, type Pool, type PoolClient } from "pg";
import { commitChannel, readCommitCount } from "../../store/commits.js";

/** Hasura's own interval. A notification cuts it short. */
const POLL_MS = 1000;
/** During a backfill, commits can come faster than anyone wants to hear of them. */
const SHORTEST_GAP_MS = 50;

/**
 * Polls the commit count until the signal aborts, and reports each poll. It says `changed` whenever it cannot tell.
 * Notifications only bring the next poll forward, since a pooler or a replica delivers none.
 */
export async function watchCommits(
  pool: Pool,
  schemaName: string,
  signal: AbortSignal,
  report: (changed: boolean) => void,
): Promise<void> {
  let hurry = new AbortController();
  const wake = (): void => hurry.abort();
  signal.addEventListener("abort", wake);
  void listen(pool, commitChannel(schemaName), signal, wake);
  let last: number | undefined;
  while (!signal.aborted) {
    hurry = new AbortController();
    const count = await readCommitCount(pool, schemaName).catch(() => undefined);
    if (signal.aborted) return;
    report(count === undefined || count !== last);
    last = count;
    await pause(SHORTEST_GAP_MS, signal);
    await pause(POLL_MS - SHORTEST_GAP_MS, hurry.signal);
  }
}

/** A lost connection is opened again. Where nothing can be heard, it is tried only now and then. */
async function listen(pool: Pool, channel: string, signal: AbortSignal, notify: () => void): Promise<void> {
  while (!signal.aborted) {
    const client = await pool.connect().catch(() => undefined);
    if (client !== undefined) {
      await new Promise<void>((resolve) => {
        const end = (): void => resolve(signal.removeEventListener("abort", end));
        if (signal.aborted) return end();
        signal.addEventListener("abort", end);
        client.on("error", end).on("notification", notify);
        subscribe(client, channel).then((isListening) => isListening || end(), end);
      });
      // It is still listening, so it must not go back into the pool.
      client.release(true);
    }
    await pause(30 * POLL_MS, signal);
  }
}

/**
 * A replica refuses LISTEN. A pooler accepts it, and leaves it on a connection that it lends to others. It gives itself
 * away by the process id that it makes up for each client.
 */
async function subscribe(client: PoolClient, channel: string): Promise<boolean> {
  const { rows } = await client.query<{ pid: number }>("select pg_backend_pid() as pid where not pg_is_in_recovery()");
  if (!("processID" in client) || client.processID !== rows[0]?.pid) return false;
  await client.query(`listen ${escapeIdentifier(channel)}`);
  return true;
}

function pause(ms: number, signal: AbortSignal): Promise<void> {
  return sleep(ms, undefined, { signal }).catch(() => {});
}
