const FIRST_LIMIT = 10;
const MAX_LIMIT = 32;
/** A round of refusals halves the limit, and stray ones do not hold it down: it falls if over one in nine is refused. */
const STEP_DOWN = 1 / 2;
const STEP_UP = 1 / 16;

/** Bounds the requests in flight. The bound creeps up while it is in use, and drops when the provider pushes back. */
export class Throttle {
  readonly #firstLimit: number;
  readonly #maxLimit: number;
  #limit: number;
  #inFlight = 0;
  readonly #waiting = new Set<() => void>();

  constructor(firstLimit = FIRST_LIMIT, maxLimit = MAX_LIMIT) {
    this.#firstLimit = this.#limit = firstLimit;
    this.#maxLimit = maxLimit;
  }

  get limit(): number {
    return Math.floor(this.#limit);
  }

  get inFlight(): number {
    return this.#inFlight;
  }

  async run<T>(work: () => Promise<T>, signal: AbortSignal): Promise<T> {
    await this.#enter(signal);
    try {
      return await work();
    } finally {
      this.#inFlight--;
      this.#admit();
    }
  }

  speedUp(): void {
    if (this.#limit < this.#firstLimit || this.#inFlight >= this.#limit / 2) {
      this.#limit = Math.min(this.#maxLimit, this.#limit + STEP_UP);
    }
  }

  slowDown(): void {
    this.#limit = Math.max(1, this.#limit - STEP_DOWN);
  }

  #enter(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    return new Promise((resolve, reject) => {
      const admit = (): void => {
        signal.removeEventListener("abort", leave);
        resolve();
      };
      const leave = (): void => {
        this.#waiting.delete(admit);
        reject(signal.reason);
      };
      signal.addEventListener("abort", leave, { once: true });
      this.#waiting.add(admit);
      this.#admit();
    });
  }

  #admit(): void {
    for (const admit of this.#waiting) {
      if (this.#inFlight >= this.limit) return;
      this.#waiting.delete(admit);
      this.#inFlight++;
      admit();
    }
  }
}
