import type { Clock } from "../model/clock.js";
import type { Store } from "../store/store.js";
import type { ChainRun } from "./chain-run.js";
import type { CheckpointLog } from "./checkpoint-log.js";
import type { EntityCache } from "./entities/entity-cache.js";
import type { Limits } from "./limits.js";

export type CommitterOptions = {
  readonly store: Store;
  readonly chains: readonly ChainRun[];
  readonly cache: EntityCache;
  readonly log: CheckpointLog;
  readonly limits: Limits;
  readonly clock: Clock;
  readonly onDone: () => void;
  readonly onFailure: (error: unknown) => void;
};

/**
 * Writes behind the handlers, one commit at a time. A commit takes all batches that finished during the one before,
 * so a row that changes often is written once for many of them. Call it only between batches.
 */
export class Committer {
  readonly #options: CommitterOptions;
  #running: Promise<void> | undefined;
  #isThrough = false;
  #isUrgent = false;
  #hasSentRows = false;
  #lastStartedAt = -Infinity;

  constructor(options: CommitterOptions) {
    this.#options = options;
  }

  /** Nothing is being written, and no row waits to be. */
  get isIdle(): boolean {
    return this.#running === undefined && this.#unwrittenRows === 0 && !this.#isUrgent;
  }

  /** Starts a commit if one is due, and waits only if too much has piled up. `isUrgent`: a chain is at its head. */
  async poll(isUrgent: boolean): Promise<void> {
    const { limits, clock } = this.#options;
    const rows = this.#unwrittenRows;
    this.#isUrgent ||= isUrgent || (rows > 0 && !this.#hasSentRows);
    if (this.#isThrough || rows >= limits.maxUnwrittenRows) await this.#finish();
    const isDue =
      this.#isUrgent || rows >= limits.commitRows || clock.now() - this.#lastStartedAt >= limits.commitIntervalMs;
    if (isDue && this.#running === undefined) this.#start();
  }

  /** Commits everything. After a failed commit it fails too: what came later rests on rows that were not stored. */
  async flush(): Promise<void> {
    await this.#finish();
    this.#start();
    await this.#finish();
  }

  /** Makes every later commit fail with this error. */
  disable(error: unknown): void {
    this.#running = Promise.reject(error);
    this.#running.catch(() => {});
  }

  get #unwrittenRows(): number {
    const { cache, log, chains } = this.#options;
    return chains.reduce((sum, chain) => sum + chain.unwrittenRows, cache.unwrittenRows + log.unwrittenRows);
  }

  #start(): void {
    const { store, chains, cache, log, clock, onDone, onFailure } = this.#options;
    const changed = chains.filter((chain) => chain.hasChanges);
    this.#isUrgent = false;
    if (changed.length === 0 && !log.hasChanges) return;
    this.#hasSentRows ||= this.#unwrittenRows > 0;
    this.#lastStartedAt = clock.now();
    const commit = {
      entities: cache.takeChanges(),
      history: cache.history?.takeChanges(),
      chains: changed.map((chain) => chain.takeChanges()),
      ...log.takeChanges(),
    };
    this.#running = store.commit(commit).then(() => {
      for (const chain of changed) chain.committed(clock.now());
      this.#isThrough = true;
    });
    this.#running.then(onDone, onFailure);
  }

  async #finish(): Promise<void> {
    if (this.#running === undefined) return;
    await this.#running;
    this.#running = undefined;
    this.#isThrough = false;
    this.#options.cache.committed();
  }
}
