import { setTimeout as sleep } from "node:timers/promises";
import { ApiError } from "../api-error.js";
import type { Outcome } from "../executor.js";

/** An outcome, and how long the database worked on it. */
export type Execution = { readonly outcome: Outcome; readonly elapsedMs: number };

/** Shorter rests are not worth a timer. */
const SHORTEST_REST_MS = 20;

/**
 * One statement's latest outcome, shared by all who subscribe to it. It runs only when it is stale and a subscriber
 * is ready for more, and never twice at once. A slow subscriber therefore skips states instead of queueing them.
 */
export class Feed {
  /** Each is called when the feed goes stale. */
  readonly watchers = new Set<() => void>();
  readonly #execute: () => Promise<Execution>;
  readonly #readsShared: boolean;
  #latest: Promise<Outcome> | undefined;
  #settled: Outcome | undefined;
  #stale = false;
  #running = false;
  #restUntil = 0;

  constructor(execute: () => Promise<Execution>, readsShared: boolean) {
    this.#execute = execute;
    this.#readsShared = readsShared;
  }

  /** Without a commit, only a shared table can have changed, or a failure have passed. */
  notice(committed: boolean): void {
    if (!committed && !this.#readsShared && !(this.#settled instanceof ApiError)) return;
    this.#stale = true;
    for (const watcher of this.watchers) watcher();
  }

  /** An outcome that equals the one before is the same object. */
  read(): Promise<Outcome> {
    if (this.#latest === undefined || (this.#stale && !this.#running)) this.#latest = this.#refresh();
    return this.#latest;
  }

  hasMoved(since: Promise<Outcome>): boolean {
    return this.#stale || this.#latest !== since;
  }

  async #refresh(): Promise<Outcome> {
    this.#running = true;
    // It rests for as long as it ran, so that a heavy query cannot keep a connection busy.
    const restMs = this.#restUntil - performance.now();
    if (restMs > SHORTEST_REST_MS) await sleep(restMs, undefined, { ref: false });
    this.#stale = false;
    const { outcome, elapsedMs } = await this.#execute();
    this.#restUntil = performance.now() + elapsedMs;
    this.#running = false;
    if (this.#settled === undefined || !sameOutcome(this.#settled, outcome)) this.#settled = outcome;
    return this.#settled;
  }
}

export function sameOutcome(a: Outcome, b: Outcome): boolean {
  if (a instanceof ApiError) return b instanceof ApiError && a.message === b.message;
  return !(b instanceof ApiError) && a.data === b.data && a.cursor === b.cursor;
}
