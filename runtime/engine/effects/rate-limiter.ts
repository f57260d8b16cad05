import type { Clock } from "../../model/clock.js";
import type { RateLimit } from "./effect.js";

/** Lets callers through in order. The window slides, so there is no double burst at its edge. */
export class RateLimiter {
  readonly #limit: RateLimit;
  readonly #clock: Clock;
  readonly #signal: AbortSignal;
  /** A ring of the latest starts. */
  readonly #starts: number[] = [];
  #oldest = 0;
  #last: Promise<void> = Promise.resolve();

  constructor(limit: RateLimit, clock: Clock, signal: AbortSignal) {
    this.#limit = limit;
    this.#clock = clock;
    this.#signal = signal;
  }

  take(): Promise<void> {
    return (this.#last = this.#last.then(() => this.#next()));
  }

  async #next(): Promise<void> {
    const { calls, perMs } = this.#limit;
    const freeAt = Math.min(this.#starts[this.#oldest] ?? -Infinity, this.#clock.now()) + perMs;
    while (this.#clock.now() < freeAt) await this.#clock.sleep(freeAt - this.#clock.now(), this.#signal);
    this.#starts[this.#oldest] = this.#clock.now();
    this.#oldest = (this.#oldest + 1) % calls;
  }
}
