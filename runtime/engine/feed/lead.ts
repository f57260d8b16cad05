/** Each wait of this length adds as much again to the lead. */
const DOUBLING_WAIT_MS = 50;
/** The lead is kept for this many times the wait, so that trying a shorter one costs a twentieth at most. */
const HOLD_FACTOR = 20;
const MAX_HOLD_MS = 60_000;
const SHRINK = 0.8;
const MAX_ITEMS = 1_000_000;
const MIN_ITEMS = 500;

/**
 * How many items to ask for ahead of the handlers: enough that they do not wait, and no more. An item that waits long
 * outlives the collector's young generation, and a full buffer of them slows a fast sync by a fifth.
 */
export class Lead {
  #items = MIN_ITEMS;
  #drySince: number | undefined;
  #heldUntil = -Infinity;

  get items(): number {
    return this.#items;
  }

  /** The handlers have taken the last item that was ready. */
  ranDry(idleMs: number): void {
    this.#drySince ??= idleMs;
  }

  /** Only idle time counts as a wait: while this thread decodes pages, asking for more of them gains nothing. */
  pageCame(now: number, idleMs: number, items: number): void {
    if (items === 0) return;
    if (this.#drySince !== undefined) {
      const waitMs = Math.max(0, idleMs - this.#drySince);
      this.#items = Math.min(MAX_ITEMS, this.#items * (1 + waitMs / DOUBLING_WAIT_MS));
      this.#heldUntil = Math.max(this.#heldUntil, now + Math.min(MAX_HOLD_MS, HOLD_FACTOR * waitMs));
      this.#drySince = undefined;
    } else if (now >= this.#heldUntil) {
      this.#items = Math.max(MIN_ITEMS, this.#items * SHRINK);
    }
  }
}
