import { setMaxListeners } from "node:events";
import type { Clock } from "../model/clock.js";
import type { Logger } from "../model/logger.js";
import type { Chain, Project } from "../model/project.js";
import type { Source } from "../sources/source.js";
import type { Checkpoint, Store, StoredState } from "../store/store.js";
import { BatchRunner } from "./batch-runner.js";
import { ChainRun } from "./chain-run.js";
import { type Applied, CheckpointLog } from "./checkpoint-log.js";
import { Committer } from "./committer.js";
import type { Counters } from "./counters.js";
import { Effects } from "./effects/effects.js";
import { EntityCache } from "./entities/entity-cache.js";
import { Loader } from "./entities/loader.js";
import { ChainFeed } from "./feed/chain-feed.js";
import type { Handler } from "./handler.js";
import type { Limits } from "./limits.js";
import { earliest, isBefore, ordered, type Ordering, settledMoment, unordered } from "./ordering.js";
import { planBatch } from "./plan-batch.js";
import { planRewinds } from "./plan-rewinds.js";
import { untilAborted } from "./until-aborted.js";
import { Wakeup } from "./wakeup.js";

export type ChainSetup = { readonly chain: Chain; readonly source: Source; readonly handlers: readonly Handler[] };

export type SessionOptions = {
  readonly project: Project;
  readonly chains: readonly ChainSetup[];
  readonly store: Store;
  readonly limits: Limits;
  readonly counters: Counters;
  readonly logger: Logger;
  readonly clock: Clock;
  readonly exitAtEnd: boolean;
};

const MIN_BUFFER_SHARE = 1 / 8;
/** In ordered mode chains always wait a little for one another. Only a longer wait is worth a word. */
const HELD_UP_AFTER_MS = 15_000;

/** The one loop, from the committed state until it is stopped or something fails. All its memory then goes. */
export class Session {
  readonly chains: readonly ChainRun[];
  readonly #options: SessionOptions;
  readonly #stopped = new AbortController();
  readonly #wakeup = new Wakeup();
  readonly #isOrdered: boolean;
  readonly #ordering: Ordering;
  readonly #cache: EntityCache;
  readonly #effects: Effects;
  readonly #log: CheckpointLog;
  readonly #runner: BatchRunner;
  readonly #committer: Committer;
  #hasIndexes = false;
  #lastBatchAt: number;

  constructor(options: SessionOptions, stored: StoredState) {
    const { project, store, limits, clock } = options;
    const { signal } = this.#stopped;
    setMaxListeners(0, signal);
    this.#options = options;
    this.#isOrdered = project.ordering === "ordered" && options.chains.length > 1;
    const loader = new Loader(store, clock, this.abort);
    const chainIds = options.chains.map(({ chain }) => chain.id);
    const cache = (this.#cache = new EntityCache(project.schema, chainIds, stored.empty, loader, limits));
    const chains = (this.chains = options.chains.map((setup) => this.#chainRun(setup, stored)));
    this.#ordering = this.#isOrdered ? ordered(chains) : unordered(chains);
    const log = (this.#log = new CheckpointLog(stored.checkpoints));
    const effects = (this.#effects = new Effects({ ...options, store: store.effects, signal, fail: this.abort }));
    this.#runner = new BatchRunner({
      ...options,
      chains,
      cache,
      effects,
      signal,
      batchSize: project.batchSize,
      root: project.paths.root,
    });
    this.#committer = new Committer({
      ...options,
      chains,
      cache,
      log,
      onDone: this.#wakeup.notify,
      onFailure: this.abort,
    });
    this.#lastBatchAt = clock.now();
  }

  get isPreloading(): boolean {
    return this.#runner.isPreloading;
  }

  /** Ends the run, which rejects with the first reason given. */
  readonly abort = (reason: unknown): void => {
    this.#stopped.abort(reason);
    this.#wakeup.notify();
  };

  /** Resolves only under `exitAtEnd`. Finished batches may be left uncommitted when it rejects: see `flush`. */
  async run(): Promise<void> {
    const { counters, store } = this.#options;
    const { signal } = this.#stopped;
    try {
      for (const { feed } of this.chains) feed.start();
      while (!(this.#options.exitAtEnd && this.chains.every((chain) => chain.hasEnded))) {
        signal.throwIfAborted();
        await this.#step();
      }
      await counters.timed("write", () => this.flush());
      await counters.timed("index", () => store.buildIndexes());
    } finally {
      this.#stopped.abort();
    }
  }

  async flush(): Promise<void> {
    await this.#committer.flush();
    await this.#effects.save();
  }

  async #step(): Promise<void> {
    const { project, clock, limits, counters } = this.#options;
    if (await this.#undoIfNeeded()) return;
    const isAtRisk = this.#riskTest();
    this.#log.prune(isAtRisk);
    const hadWork = await this.#runBatch(isAtRisk);
    const reachedHead = this.chains.filter((chain) => chain.advance(clock.now())).length > 0;
    // Other programs write shared tables, so what a batch has read of them is committed and forgotten at once.
    const isShared = hadWork && project.schema.entities.some((entity) => entity.shared);
    await counters.timed("write", () => (isShared ? this.flush() : this.#committer.poll(reachedHead)));

    this.#noteWaiting(hadWork);
    if (hadWork) return clock.turn();
    await counters.timed("index", () => this.#buildIndexesWhenIdle());
    if (this.#options.exitAtEnd && reachedHead) return;
    const wait = this.chains.every((chain) => chain.isReady) && !this.#committer.isIdle ? "write" : "source";
    await counters.timed(wait, () => this.#wakeup.waitAtMost(limits.commitIntervalMs, clock));
  }

  async #runBatch(isAtRisk: (applied: Applied) => boolean): Promise<boolean> {
    const blocks = this.#ordering.take(this.#runner.nextBatchSize);
    if (blocks.length === 0) return false;
    for (const { feed } of this.chains) feed.notify();
    const { steps, checkpoints } = planBatch(blocks, this.#log, isAtRisk);
    // Undo data needs rows by id. Committing those that are only in lists costs less than putting them in a map.
    if (checkpoints.length > 0 && this.#cache.hasBlindRows) {
      await this.#options.counters.timed("write", () => this.#committer.flush());
    }
    try {
      const work = this.#runner.run(steps).then(() => this.#cache.batchUndo());
      this.#log.append(checkpoints, await untilAborted(work, this.#stopped.signal));
    } catch (error) {
      this.#cache.abandonBatch();
      throw error;
    }
    this.#cache.endBatch();
    for (const { chain, block } of blocks) chain.handled(block);
    await this.#effects.endBatch();
    return true;
  }

  /** A block is at risk while it can be replaced or, in ordered mode, while another chain can get in before it. */
  #riskTest(): (applied: Applied) => boolean {
    const settledBlocks = new Map(this.chains.map(({ id, feed }) => [id, feed.state.settledBlock]));
    const moments = this.#isOrdered && this.#options.project.rollbackOnReorg ? this.chains.map(settledMoment) : [];
    return (applied) =>
      applied.toBlock > (settledBlocks.get(applied.chainId) ?? Infinity) ||
      moments.some((moment) => moment.chainId !== applied.chainId && isBefore(moment, applied));
  }

  async #undoIfNeeded(): Promise<boolean> {
    const { logger, counters } = this.#options;
    for (const chain of this.chains) {
      const ancestor = chain.feed.state.forkAncestor;
      if (ancestor === undefined) continue;
      counters.countReorg(chain.id);
      logger.info(`Chain ${chain.id} has forked after block ${ancestor}.`, { chainId: chain.id, block: ancestor });
      await this.#undo(this.#log.afterFork(chain.id, ancestor), { chain, ancestor });
      return true;
    }
    const next = this.#isOrdered ? earliest(this.chains) : undefined;
    const overtaken = next?.chain.feed.state.queue.peek() === undefined ? [] : this.#log.after(next);
    if (overtaken.length > 0) await this.#undo(overtaken);
    return overtaken.length > 0;
  }

  async #undo(checkpoints: readonly Checkpoint[], fork?: { chain: ChainRun; ancestor: number }): Promise<void> {
    const { store, counters } = this.#options;
    await this.flush();
    const rewinds = planRewinds(this.chains, checkpoints, fork);
    const fromSequence = checkpoints[0]?.sequence ?? this.#log.nextSequence;
    try {
      await store.rollback({ fromSequence, chains: rewinds.map(({ progress }) => progress) });
    } catch (error) {
      // It may have gone through all the same, so this session's memory no longer says what is stored.
      this.#committer.disable(error);
      throw error;
    }
    this.#log.dropFrom(fromSequence);
    for (const { chain, progress } of rewinds) chain.rewind(progress);
    if (checkpoints.length === 0) return;
    counters.rollbacks++;
    this.#cache.invalidate();
  }

  #noteWaiting(hadWork: boolean): void {
    const now = this.#options.clock.now();
    if (hadWork) this.#lastBatchAt = now;
    const blocker =
      this.#isOrdered && now - this.#lastBatchAt > HELD_UP_AFTER_MS ? earliest(this.chains)?.chain : undefined;
    for (const chain of this.chains) {
      chain.heldUpBy = chain !== blocker && chain.feed.state.queue.peek() !== undefined ? blocker?.id : undefined;
    }
  }

  /** Once the backfill is over, or all that is left of it is stalled. */
  async #buildIndexesWhenIdle(): Promise<void> {
    if (this.#hasIndexes || !this.#committer.isIdle || !this.chains.some((chain) => chain.isReady)) return;
    if (!this.chains.every((chain) => chain.isReady || chain.waitingFor !== undefined)) return;
    await untilAborted(this.#options.store.buildIndexes(), this.#stopped.signal);
    this.#hasIndexes = true;
  }

  #chainRun({ chain, source, handlers }: ChainSetup, { chains }: StoredState): ChainRun {
    const { project, limits, logger, clock } = this.#options;
    const stored = chains.find(({ progress }) => progress.chainId === chain.id);
    if (stored === undefined) throw new Error(`The store was not prepared for chain ${chain.id}.`);
    const feed = new ChainFeed({
      chain,
      source,
      handlers,
      stored,
      logger,
      clock,
      isOrdered: this.#isOrdered,
      keepsHistory: project.schema.history,
      rollbackOnReorg: project.rollbackOnReorg,
      bufferBytes: limits.bufferBytes * Math.max(1 / chains.length, MIN_BUFFER_SHARE),
      batchSize: () => this.#runner.nextBatchSize,
      root: project.paths.root,
      signal: this.#stopped.signal,
      onChange: this.#wakeup.notify,
      onFailure: this.abort,
    });
    const watched = handlers.map((handler) => this.#cache.history?.watch(handler) ?? handler);
    return new ChainRun(chain, feed, watched, stored.progress, project.rawEvents);
  }
}
