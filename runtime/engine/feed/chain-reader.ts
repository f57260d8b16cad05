import type { Clock } from "../../model/clock.js";
import { SluiceError } from "../../model/errors.js";
import type { Logger } from "../../model/logger.js";
import type { Chain } from "../../model/project.js";
import type { Head, Page } from "../../sources/source.js";
import { Wakeup } from "../wakeup.js";
import { discover, type Discovery } from "./discover.js";
import type { FeedState } from "./feed-state.js";
import { finalBlockOf } from "./finality.js";
import { type Comparison, compareWithChain } from "./find-fork.js";
import { Lead } from "./lead.js";
import { type Horizon, ReadAhead, type Reading } from "./read-ahead.js";
import { selectAll } from "./selection.js";

export type ReaderOptions = {
  readonly chain: Chain;
  readonly rollbackOnReorg: boolean;
  readonly bufferBytes: number;
  /** The size of the next batch, which should be ready whole. */
  readonly batchSize: () => number;
  readonly logger: Logger;
  readonly clock: Clock;
  readonly onChange: () => void;
};

/** While a node's answers do not add up to one chain, the wait between tries grows by this, up to the next. */
const RETRY_STEP_MS = 100;
const MAX_RETRY_MS = 5_000;
const TRIES_BEFORE_STALL = 10;
/** A fork below the window stops the indexer, so one odd answer is not enough to declare it. */
const CONFIRMATIONS = 3;

/** Fills a feed with one unbroken chain of complete blocks, the same way in a backfill and at the head, until a fork. */
export class ChainReader {
  readonly #options: ReaderOptions;
  readonly #state: FeedState;
  readonly #discovery: Discovery;
  readonly #firstBlock: number;
  readonly #wakeup = new Wakeup();
  readonly #stopped = new AbortController();
  readonly #lead = new Lead();
  #reads = new AbortController();
  #readAhead: ReadAhead;
  /** The head and tip that were last found to be on one chain. Unset, they are compared before any read. */
  #agreed: string | undefined;
  #failures = 0;

  constructor(options: ReaderOptions, state: FeedState, discovery: Discovery) {
    this.#options = options;
    this.#state = state;
    this.#discovery = discovery;
    this.#firstBlock = state.fetchedBlock + 1;
    this.#readAhead = this.#newReadAhead();
  }

  get #idleMs(): number {
    const { clock } = this.#options;
    return clock.idleMs?.() ?? clock.now();
  }

  /** There is a new head, or more room in the queue. */
  notify(): void {
    const { queue, fetchedBlock } = this.#state;
    const hasBegun = fetchedBlock >= this.#firstBlock;
    if (hasBegun && queue.itemCount === 0) this.#lead.ranDry(this.#idleMs);
    this.#wakeup.notify();
  }

  stop(): void {
    this.#stopped.abort();
    this.#reads.abort();
    this.#wakeup.notify();
  }

  async run(): Promise<void> {
    try {
      while (!this.#stopped.signal.aborted && !this.#state.isFinished && this.#state.forkAncestor === undefined) {
        await this.#step();
      }
    } catch (error) {
      if (!this.#stopped.signal.aborted) throw error;
    } finally {
      this.#reads.abort();
    }
  }

  async #step(): Promise<void> {
    const state = this.#state;
    const { head } = state;
    if (head === undefined) return this.#wakeup.wait();
    const isAtHead = state.fetchedBlock >= this.#horizon().lastBlock;
    // Below the head, the next page shows a fork by its parent hash. At the head there is no next page to show it.
    if (this.#agreed === undefined || (isAtHead && this.#agreed !== this.#pairing(head))) return this.#compare(head);
    if (isAtHead && state.caughtUpBlock !== state.fetchedBlock) {
      state.caughtUpBlock = state.fetchedBlock;
      this.#options.onChange();
    }
    const reading = this.#readAhead.peek();
    return reading === undefined ? this.#wakeup.wait() : this.#take(reading);
  }

  async #take(reading: Reading): Promise<void> {
    const state = this.#state;
    const answer = await reading.answer;
    this.#stopped.signal.throwIfAborted();
    if (answer.kind === "moved") return this.#retry();
    if (!(await this.#follows(answer))) {
      // Heights that had no block may have one now, and no hash of ours would show that.
      const lastKnown = Math.max(state.window.tip?.number ?? -1, state.settledBlock);
      if (lastKnown < state.fetchedBlock) return this.#fork(lastKnown);
      this.#agreed = undefined;
      return this.#retry();
    }
    const complete = await discover(this.#discovery, reading, answer, this.#reads.signal);
    this.#stopped.signal.throwIfAborted();
    if (complete === undefined) return this.#retry();

    const { page, registrations } = complete;
    this.#readAhead.consume(page.toBlock);
    for (const registration of registrations) state.book.add(registration);
    state.window.add(page.blocks);
    state.queue.push(page);
    this.#lead.pageCame(this.#options.clock.now(), this.#idleMs, page.items.length);
    state.fetchedBlock = page.toBlock;
    if (page.toBlock >= reading.lastBlock) state.caughtUpBlock = page.toBlock;
    this.#failures = 0;
    this.#settle(reading.request.finalBlock);
  }

  async #follows({ blocks: [first] }: Page): Promise<boolean> {
    const { window, fetchedBlock, settledBlock } = this.#state;
    const { tip } = window;
    if (tip === undefined || first?.parentHash === tip.hash) return true;
    if (first !== undefined && (tip.number === fetchedBlock || fetchedBlock > settledBlock)) return false;
    // No hash links them: the page is all null rounds, or progress stands in the middle of a final page.
    const [standing] = await this.#discovery.source.blocks([tip.number], this.#stopped.signal);
    this.#stopped.signal.throwIfAborted();
    return standing?.hash === tip.hash;
  }

  async #compare(head: Head): Promise<void> {
    const state = this.#state;
    const comparison = await this.#confirmedComparison(head);
    switch (comparison.kind) {
      case "same":
        this.#agreed = this.#pairing(head);
        if (state.window.tip === undefined) await this.#noteTimesBeforeStart();
        return this.#settle(finalBlockOf(this.#options.chain, head));
      case "forked":
        return this.#fork(comparison.ancestor);
      case "forked-below-window":
        return this.#forkBelowWindow(comparison.block);
      case "shorter":
        if (state.isHeadLive && head.number >= state.settledBlock) {
          return this.#fork(Math.max(comparison.ancestor ?? -1, state.settledBlock));
        }
        state.stall = `The node's head is block ${head.number}, below the indexed block ${state.fetchedBlock}. If the chain was reset, run with -r.`;
        this.#options.onChange();
        while (state.head === head && !this.#stopped.signal.aborted) await this.#wakeup.wait();
    }
  }

  /** A chain that has yet to reach its start block has no page to show its time, and in ordered mode others need it. */
  async #noteTimesBeforeStart(): Promise<void> {
    const state = this.#state;
    const { lastBlock, finalBlock } = this.#horizon();
    if (lastBlock > state.fetchedBlock) return;
    const { signal } = this.#stopped;
    const [settled, latest] = await this.#discovery.source.blocks([Math.min(finalBlock, lastBlock), lastBlock], signal);
    signal.throwIfAborted();
    const known = state.timesBeforeStart;
    state.timesBeforeStart = {
      latest: latest?.timestamp ?? known.latest,
      settled: settled?.timestamp ?? known.settled,
    };
  }

  async #confirmedComparison(head: Head): Promise<Comparison> {
    const { window, settledBlock } = this.#state;
    const { signal } = this.#stopped;
    if (window.tip?.hash === head.hash) return { kind: "same" };
    for (let tries = 1; ; tries++) {
      const bounds = { headBlock: head.number, settledBlock };
      const comparison = await compareWithChain(this.#discovery.source, window.blocks, bounds, signal);
      signal.throwIfAborted();
      if (comparison.kind !== "forked-below-window" || tries === CONFIRMATIONS) return comparison;
      await this.#options.clock.sleep(tries * RETRY_STEP_MS, signal);
    }
  }

  #fork(ancestor: number): void {
    this.#state.forkAncestor = ancestor;
    this.#options.onChange();
  }

  #forkBelowWindow(block: number): void {
    const { chain, rollbackOnReorg, logger } = this.#options;
    if (rollbackOnReorg) {
      throw new SluiceError(`Chain ${chain.id}: block ${block} has been replaced, and it is too old to be undone.`, {
        hint: "The chain was reset, or forked below its final block. Run with -r to index it again; if it really forks that deep, raise the chain's reorg depth in the config.",
      });
    }
    logger.warn(`Chain ${chain.id}: block ${block} has been replaced. Its rows stay, as rollback_on_reorg is off.`);
    this.#state.window.rewind(-Infinity);
  }

  /** All that has been read is on the chain now, so as much of it as is final will stay. */
  #settle(finalBlock: number): void {
    const state = this.#state;
    const limit = this.#options.rollbackOnReorg ? finalBlock : Infinity;
    state.settledBlock = Math.max(state.settledBlock, Math.min(limit, state.fetchedBlock));
    if (this.#failures < TRIES_BEFORE_STALL) state.stall = undefined;
    this.#options.onChange();
  }

  /** The chain moved during a read, so the reads behind it cannot be trusted either. */
  async #retry(): Promise<void> {
    this.#reads.abort();
    if (++this.#failures >= TRIES_BEFORE_STALL) {
      this.#state.stall = `The node's answers after block ${this.#state.fetchedBlock} do not form one chain.`;
    }
    await this.#options.clock.sleep(Math.min((this.#failures - 1) * RETRY_STEP_MS, MAX_RETRY_MS), this.#stopped.signal);
    this.#stopped.signal.throwIfAborted();
    this.#reads = new AbortController();
    this.#readAhead = this.#newReadAhead();
  }

  #newReadAhead(): ReadAhead {
    const { source, book, subscriptions } = this.#discovery;
    const plan = {
      horizon: () => this.#horizon(),
      select: () => selectAll(subscriptions, (contract) => book.snapshot(contract)),
      mark: () => book.mark,
    };
    return new ReadAhead(source, plan, this.#state.fetchedBlock + 1, this.#reads.signal);
  }

  #horizon(): Horizon {
    const { chain, bufferBytes, batchSize } = this.#options;
    const { head, queue } = this.#state;
    if (head === undefined) return { lastBlock: -1, finalBlock: -1, freeBytes: 0, wantedItems: 0 };
    return {
      lastBlock: Math.min(head.number - chain.blockLag, chain.endBlock ?? Infinity),
      finalBlock: finalBlockOf(chain, head),
      freeBytes: bufferBytes - queue.sizeBytes,
      wantedItems: batchSize() + this.#lead.items - queue.itemCount,
    };
  }

  #pairing(head: Head): string {
    return `${head.hash} ${this.#state.window.tip?.hash}`;
  }
}
