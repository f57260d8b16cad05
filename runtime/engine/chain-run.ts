import type { Item } from "../model/item.js";
import type { Chain } from "../model/project.js";
import type { ChainStatus } from "../model/status.js";
import type { ChainChanges, ChainProgress } from "../store/store.js";
import type { BlockItems } from "./feed/block-queue.js";
import type { ChainFeed } from "./feed/chain-feed.js";
import type { Handler } from "./handler.js";

/** How far one chain's handlers have got, and how much of that is committed. */
export class ChainRun {
  readonly id: number;
  readonly feed: ChainFeed;
  /** By subscription id. */
  readonly handlers: readonly Handler[];
  /** Every item up to this block has been handled. */
  position: number;
  eventsProcessed: number;
  /** The chain that holds this one up in ordered mode, once it has done so for a while. */
  heldUpBy: number | undefined;

  readonly #chain: Chain;
  readonly #keepsRawEvents: boolean;
  #firstEventBlock: number | undefined;
  #readyAt: number | undefined;
  #readyBlock: number | undefined;
  #latencyMs: number | undefined;
  #rawEvents: Item[] = [];
  /** As of the last commit that was started, and the last that is through. */
  #sent: ChainProgress;
  #committed: ChainProgress;

  constructor(chain: Chain, feed: ChainFeed, handlers: readonly Handler[], stored: ChainProgress, rawEvents: boolean) {
    this.id = chain.id;
    this.feed = feed;
    this.handlers = handlers;
    this.position = stored.progressBlock;
    this.eventsProcessed = stored.eventsProcessed;
    this.#chain = chain;
    this.#keepsRawEvents = rawEvents;
    this.#firstEventBlock = stored.firstEventBlock;
    this.#readyAt = stored.readyAt;
    this.#sent = this.#committed = stored;
  }

  get isReady(): boolean {
    return this.#readyAt !== undefined;
  }

  get hasEnded(): boolean {
    return this.position >= (this.#chain.endBlock ?? Infinity);
  }

  get unwrittenRows(): number {
    return this.#rawEvents.length;
  }

  get waitingFor(): string | undefined {
    const order = `Chain ${this.heldUpBy} has not got this far in time, and the chains are handled in order.`;
    return this.feed.waitingFor ?? (this.heldUpBy === undefined ? undefined : order);
  }

  get hasChanges(): boolean {
    return Object.entries(this.progress()).some(([key, value]) => value !== this.#sent[key as keyof ChainProgress]);
  }

  handled({ number, events }: BlockItems): void {
    this.#firstEventBlock ??= number;
    this.eventsProcessed += events.length;
    if (!this.#keepsRawEvents) return;
    for (const item of events) if (item.subscription.trigger.kind === "evm-event") this.#rawEvents.push(item);
  }

  /** Call between batches: moves past the blocks that have no items left. Says whether that has reached the head. */
  advance(now: number): boolean {
    const { queue, window, fetchedBlock, settledBlock, caughtUpBlock } = this.feed.state;
    const before = this.position;
    this.position = (queue.peek()?.number ?? fetchedBlock + 1) - 1;
    window.prune(Math.min(settledBlock, this.#sent.progressBlock));
    this.#readyBlock ??= caughtUpBlock;
    const wasReady = this.isReady;
    if (this.hasEnded || this.position >= (this.#readyBlock ?? Infinity)) this.#readyAt ??= now;
    return this.isReady !== wasReady || (this.position > before && this.position >= (caughtUpBlock ?? Infinity));
  }

  progress(): ChainProgress {
    const { settledBlock, fetchedBlock, head } = this.feed.state;
    return {
      chainId: this.id,
      progressBlock: this.position,
      settledBlock: Math.min(settledBlock, this.position),
      eventsProcessed: this.eventsProcessed,
      firstEventBlock: this.#firstEventBlock,
      readyAt: this.#readyAt,
      bufferBlock: fetchedBlock,
      sourceBlock: head?.number ?? this.#sent.sourceBlock,
      waitingFor: this.waitingFor,
    };
  }

  takeChanges(): ChainChanges {
    const { window, book } = this.feed.state;
    const [after, progress] = [this.#sent.progressBlock, this.progress()];
    const oldestBlock = window.atOrBelow(progress.settledBlock)?.number ?? 0;
    const changes = {
      progress,
      oldestBlock,
      blocks: window.between(Math.max(after, oldestBlock - 1), this.position),
      registrations: book.between(after, this.position),
      rawEvents: this.#rawEvents,
    };
    this.#sent = progress;
    this.#rawEvents = [];
    return changes;
  }

  committed(now: number): void {
    const block = this.feed.state.window.atOrBelow(this.#sent.progressBlock);
    if (block !== undefined && block.number > this.#committed.progressBlock)
      this.#latencyMs = now - block.timestamp * 1000;
    this.#committed = this.#sent;
  }

  /** The progress once all above this block is undone. */
  progressAt(block: number, eventsProcessed: number): ChainProgress {
    const now = this.progress();
    return {
      ...now,
      progressBlock: block,
      bufferBlock: block,
      settledBlock: Math.min(now.settledBlock, block),
      eventsProcessed,
      firstEventBlock: eventsProcessed > 0 ? now.firstEventBlock : undefined,
    };
  }

  /** The store has been rolled back to this. */
  rewind(progress: ChainProgress): void {
    this.position = progress.progressBlock;
    this.eventsProcessed = progress.eventsProcessed;
    this.#firstEventBlock = progress.firstEventBlock;
    this.#readyBlock = undefined;
    this.#sent = this.#committed = progress;
    this.feed.rewind(progress.progressBlock);
  }

  status(): ChainStatus {
    const { fetchedBlock, head, book } = this.feed.state;
    return {
      chainId: this.id,
      startBlock: this.#chain.startBlock,
      endBlock: this.#chain.endBlock,
      progressBlock: this.#committed.progressBlock,
      bufferBlock: fetchedBlock,
      sourceBlock: head?.number ?? this.#committed.sourceBlock,
      eventsProcessed: this.#committed.eventsProcessed,
      latencyMs: this.#latencyMs,
      addresses: book.size,
      isReady: this.#committed.readyAt !== undefined,
      waitingFor: this.waitingFor,
    };
  }
}
