export type Pace = {
  readonly minRestMs: number;
  /** The rest after a read, as a multiple of the time that the read took. */
  readonly restFactor: number;
};

/** Something that counts changes. */
export type Changes = {
  readonly revision: number;
  /** Resolves once `revision` is another, or on abort. */
  after(revision: number, signal: AbortSignal): Promise<void>;
};

/**
 * Gives the rest after each read in turn, from the quicker of the last two. One slow read says little: it may have
 * waited for the indexer's commit, and resting on it would leave a stale answer up for minutes.
 */
export function pacer({ minRestMs, restFactor }: Pace): (tookMs: number) => number {
  let lastMs = 0;
  return (tookMs) => {
    const costMs = Math.min(lastMs, tookMs);
    lastMs = tookMs;
    return Math.max(minRestMs, costMs * restFactor);
  };
}

/**
 * Reads now, and again after each change, until aborted. However fast the changes come, it rests in proportion to
 * what a read cost, so an open page takes a bounded share of the database's time. `read` gives false to be run again
 * even if nothing changes.
 */
export async function follow(
  read: () => Promise<boolean>,
  changes: Changes,
  pace: Pace,
  signal: AbortSignal,
): Promise<void> {
  const restMs = pacer(pace);
  while (!signal.aborted) {
    const { revision } = changes;
    const startedAt = performance.now();
    const settled = await read();
    await sleep(restMs(performance.now() - startedAt), signal);
    if (settled) await changes.after(revision, signal);
  }
}

/** Resolves early on abort. */
export function sleep(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) return resolve();
    const timer = setTimeout(wake, ms);
    signal.addEventListener("abort", wake);
    function wake(): void {
      clearTimeout(timer);
      signal.removeEventListener("abort", wake);
      resolve();
    }
  });
}

/** Runs an effect's asynchronous work, and gives the effect's clean-up. */
export function abortable(work: (signal: AbortSignal) => Promise<void>): () => void {
  const controller = new AbortController();
  void work(controller.signal);
  return () => controller.abort();
}
