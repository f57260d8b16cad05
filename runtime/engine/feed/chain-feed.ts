import type { Subscription } from "../../model/item.js";
import type { Source } from "../../sources/source.js";
import { type BlockSubscription, withBlockItems } from "../../sources/with-block-items.js";
import type { StoredChain } from "../../store/store.js";
import type { Handler } from "../handler.js";
import { ChainReader, type ReaderOptions } from "./chain-reader.js";
import type { Discovery } from "./discover.js";
import { FeedState } from "./feed-state.js";
import { registrar } from "./registrar.js";

export type FeedOptions = ReaderOptions & {
  readonly source: Source;
  /** Versions record their block's time. */
  readonly keepsHistory?: boolean | undefined;
  /** By subscription id. */
  readonly handlers: readonly Handler[];
  readonly stored: StoredChain;
  /** Its blocks are put in order with other chains' by their time. */
  readonly isOrdered: boolean;
  readonly root: string;
  readonly signal: AbortSignal;
  readonly onFailure: (error: unknown) => void;
};

const HALTED_AFTER_MS = 120_000;

/** Follows one chain's head and keeps a reader at work, starting a new one after each rewind. */
export class ChainFeed {
  readonly state: FeedState;
  readonly #options: FeedOptions;
  readonly #discovery: Discovery;
  #reader: ChainReader | undefined;
  #isWatching = false;
  #headSeenAt = 0;

  constructor(options: FeedOptions) {
    const { chain, source, handlers, stored, logger, root } = options;
    this.#options = options;
    this.state = new FeedState(chain, stored);
    const { book } = this.state;
    const all = handlers.map(({ subscription }, id) => ({ ...subscription, id }));
    const ofBlocks = all.filter((one): one is BlockSubscription => one.trigger.kind === "block");
    this.#discovery = {
      source: withBlockItems(source, ofBlocks, { needsTimestamps: options.isOrdered || options.keepsHistory === true }),
      book,
      subscriptions: all.filter((one): one is Subscription => one.trigger.kind !== "block"),
      register: registrar({ chainId: chain.id, handlers, source, book, logger, root }),
    };
  }

  get reader(): unknown {
    return this.#options.source.reader;
  }

  get waitingFor(): string | undefined {
    const { head, stall, isFinished, hasFetchedAll, fetchedBlock } = this.state;
    if (isFinished) return undefined;
    const { chain, clock } = this.#options;
    // A backfill does not wait for the head.
    const needsHead = head !== undefined && !hasFetchedAll && fetchedBlock >= head.number - chain.blockLag;
    const isHalted = needsHead && clock.now() - this.#headSeenAt > HALTED_AFTER_MS;
    const halted = isHalted ? `No block has followed ${head.number} for over two minutes.` : undefined;
    return this.#options.source.status().waitingFor ?? stall ?? halted;
  }

  start(): void {
    const { source, signal, onFailure } = this.#options;
    source.stateReads?.serve({ signal, fail: onFailure });
    signal.addEventListener("abort", () => this.#reader?.stop(), { once: true });
    this.#read();
  }

  /** Blocks have left the queue, so there may be room for more. */
  notify(): void {
    this.#reader?.notify();
  }

  rewind(toBlock: number): void {
    this.#reader?.stop();
    this.state.rewind(toBlock);
    this.#read();
  }

  #read(): void {
    const { signal, onFailure } = this.#options;
    if (signal.aborted || this.state.isFinished) return;
    if (!this.#isWatching) this.#watchHead().catch(onFailure);
    this.#reader = new ChainReader(this.#options, this.state, this.#discovery);
    this.#reader.run().catch(onFailure);
  }

  async #watchHead(): Promise<void> {
    const { source, signal, clock, onChange } = this.#options;
    const { state } = this;
    this.#isWatching = true;
    for (let head = await source.connect(signal); !state.isFinished; head = await source.nextHead(head, signal)) {
      state.isHeadLive = state.head !== undefined;
      state.head = head;
      this.#headSeenAt = clock.now();
      this.notify();
      onChange();
    }
    this.#isWatching = false;
  }
}
