import { setMaxListeners } from "node:events";
import type { Clock } from "../../model/clock.js";

const MAX_BACKOFF_MS = 10_000;

/** The wait after so many failures in a row: it doubles up to a cap, and is cut by up to half at random. */
export function backoffMs(clock: Clock, failures: number, firstMs: number): number {
  const full = Math.min(firstMs * 2 ** (failures - 1), Math.max(MAX_BACKOFF_MS, firstMs));
  return Math.ceil(full * (0.5 + clock.random() / 2));
}

/** Runs work under a signal of its own, which aborts with the parents and when the work ends: nothing outlives it. */
export async function withScope<T>(
  parents: readonly AbortSignal[],
  work: (signal: AbortSignal, abort: () => void) => Promise<T>,
): Promise<T> {
  for (const parent of parents) parent.throwIfAborted();
  const scope = new AbortController();
  const abort = (): void => scope.abort(SCOPE_ENDED);
  setMaxListeners(0, scope.signal, ...parents);
  for (const parent of parents) parent.addEventListener("abort", abort);
  try {
    return await work(scope.signal, abort);
  } catch (error) {
    for (const parent of parents) parent.throwIfAborted();
    throw error;
  } finally {
    for (const parent of parents) parent.removeEventListener("abort", abort);
    abort();
  }
}

const SCOPE_ENDED = new Error("The request was cancelled.");

/** Stops waiting for shared work, without stopping the work. */
export function untilAborted(work: Promise<void>, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const leave = (): void => reject(signal.reason);
    if (signal.aborted) leave();
    signal.addEventListener("abort", leave, { once: true });
    void work.then(resolve, reject).finally(() => signal.removeEventListener("abort", leave));
  });
}

const LEARNT_FOR_MS = 600_000;

/** A limit that was inferred, not stated. It lapses, so that a wrong guess slows nothing down for good. */
export class LearntLimit {
  readonly #clock: Clock;
  #value = Infinity;
  #until = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get value(): number {
    return this.#clock.now() < this.#until ? this.#value : Infinity;
  }

  lower(value: number): void {
    this.#value = Math.max(1, Math.min(this.value, value));
    this.#until = this.#clock.now() + LEARNT_FOR_MS;
  }
}
