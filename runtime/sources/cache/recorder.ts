import type { Clock } from "../../model/clock.js";
import type { ChainStore } from "./chain-store.js";
import { type DraftPage, Tail } from "./tail.js";

/** Characters of JSON that make a pack. */
const PACK_LENGTH = 4 * 2 ** 20;
/** Less than this is a trickle, as at the head of a chain. The wait then doubles, so that files stay few. */
const TRICKLE_LENGTH = 64 * 2 ** 10;
const FIRST_WAIT_MS = 2_000;
const MAX_WAIT_MS = 5 * 60_000;

/** Decides when the pages that the node gave go to the disk. */
export class Recorder {
  readonly #store: ChainStore;
  readonly #clock: Clock;
  readonly #tail = new Tail();
  readonly #closed = new AbortController();
  #isOneChain = true;
  #isWaiting = false;
  #waitMs = FIRST_WAIT_MS;

  constructor(store: ChainStore, clock: Clock) {
    this.#store = store;
    this.#clock = clock;
  }

  /** False once a final page has contradicted what is stored. Nothing more is written then. */
  get isOneChain(): boolean {
    return this.#isOneChain;
  }

  /** Waits only if the disk has fallen a whole pack behind. */
  async record(page: DraftPage, finalBlock: number): Promise<void> {
    const [first, last] = [page.blocks[0], page.blocks.at(-1)];
    if (page.fromBlock <= finalBlock) {
      this.#isOneChain &&= this.#store.add(page);
      if (first !== undefined) this.#tail.confirm(first.parentHash, finalBlock);
    } else if (last !== undefined) {
      this.#tail.add(page);
      this.#tail.confirm(last.hash, finalBlock);
    }
    if (!this.#isWaiting) void this.#flushLater();
    if (this.#store.unwrittenLength < PACK_LENGTH && !this.#tail.isFull) return;
    const earlier = this.#store.written();
    this.#flush({ parts: false });
    await earlier;
  }

  async close(): Promise<void> {
    this.#closed.abort();
    this.#flush({ parts: true });
    await this.#store.written();
  }

  async #flushLater(): Promise<void> {
    this.#isWaiting = true;
    try {
      await this.#clock.sleep(this.#waitMs, this.#closed.signal);
    } catch {
      return;
    }
    this.#isWaiting = false;
    const isTrickle = this.#store.unwrittenLength < TRICKLE_LENGTH;
    this.#waitMs = isTrickle ? Math.min(2 * this.#waitMs, MAX_WAIT_MS) : FIRST_WAIT_MS;
    this.#flush({ parts: false });
  }

  #flush(options: { parts: boolean }): void {
    for (const page of this.#tail.takeFinal(options)) this.#isOneChain &&= this.#store.add(page);
    if (this.#isOneChain) this.#store.flush();
  }
}
