import type { Clock } from "../model/clock.js";
import type { Head } from "./source.js";

export type Sighting = { readonly number: number; readonly hash: string };

export type FinalHeadsOptions = {
  readonly clock: Clock;
  readonly pollMs: number;
  /** Asks for the latest block. `isQuiet`: there has been no news for a while, so another node should be asked. */
  readonly sight: (signal: AbortSignal, isQuiet: boolean) => Promise<Sighting>;
  /** Default: 15 seconds, which is several blocks of most such chains. */
  readonly quietAfterMs?: number | undefined;
};

const QUIET_AFTER_MS = 15_000;

/** Follows the head of a chain whose blocks are final at once. A lower head is only a node that lags. */
export class FinalHeads {
  readonly #options: FinalHeadsOptions;
  #highest: Head | undefined;
  #seenAt = Infinity;

  constructor(options: FinalHeadsOptions) {
    this.#options = options;
  }

  /** -1 before the first answer. */
  get number(): number {
    return this.#highest?.number ?? -1;
  }

  async refresh(signal: AbortSignal): Promise<Head> {
    const { clock, sight, quietAfterMs = QUIET_AFTER_MS } = this.#options;
    const { number, hash } = await sight(signal, clock.now() - this.#seenAt > quietAfterMs);
    if (this.#highest === undefined || number > this.#highest.number) {
      this.#highest = { number, hash, finalizedBlock: number };
      this.#seenAt = clock.now();
    }
    return this.#highest;
  }

  async next(known: Head, signal: AbortSignal): Promise<Head> {
    const { clock, pollMs } = this.#options;
    while (this.#highest === undefined || this.#highest.number <= known.number) {
      await clock.sleep(pollMs, signal);
      await this.refresh(signal);
    }
    return this.#highest;
  }
}
