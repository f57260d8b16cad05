import type { Clock } from "../model/clock.js";
import { type Logger, silentLogger } from "../model/logger.js";
import type { ChainRun } from "./chain-run.js";
import type { Counters } from "./counters.js";
import type { Effects } from "./effects/effects.js";
import type { EntityCache } from "./entities/entity-cache.js";
import { handlerError } from "./handler-error.js";
import type { Scope } from "./handler.js";
import type { Step } from "./plan-batch.js";

export type RunnerOptions = {
  readonly chains: readonly ChainRun[];
  readonly cache: EntityCache;
  readonly effects: Effects;
  readonly batchSize: number;
  readonly counters: Counters;
  readonly root: string;
  readonly logger: Logger;
  readonly clock: Clock;
  readonly signal: AbortSignal;
};

/** With nothing to load, a large batch only keeps its items alive longer, and the sockets waiting. */
const UNLOADED_BATCH_SIZE = 500;

const ignore = (): void => {};

/** Runs a batch: first all its loaders side by side, then its handlers one by one against memory. */
export class BatchRunner {
  /** Errors are dropped meanwhile, also those of promises that nobody awaits. */
  isPreloading = false;

  readonly #options: RunnerOptions;
  readonly #scopes = new Map<ChainRun, { readonly preload: Scope; readonly handle: Scope }>();
  /** The last preload pass had to wait for something, so the next one probably saves waiting too. */
  #preloadPays = true;

  constructor(options: RunnerOptions) {
    this.#options = options;
  }

  get nextBatchSize(): number {
    const { batchSize } = this.#options;
    return this.#needsPreload ? batchSize : Math.min(batchSize, UNLOADED_BATCH_SIZE);
  }

  get #needsPreload(): boolean {
    return this.#preloadPays || this.#options.cache.canMiss;
  }

  async run(steps: readonly Step[]): Promise<void> {
    const { batchSize } = this.#options;
    // A block is never split between commits, but its load phases keep to the batch size.
    for (let first = 0; first < steps.length; first += batchSize)
      await this.#runSlice(steps.slice(first, first + batchSize));
  }

  async #runSlice(steps: readonly Step[]): Promise<void> {
    const { cache, clock, counters, root, signal } = this.#options;
    let isPreloaded = this.#needsPreload;
    if (isPreloaded) await counters.timed("load", () => this.#preload(steps));
    // Handlers that only read memory finish before the event loop turns.
    let hasWaited = false;
    void clock.turn().then(() => (hasWaited = true));

    let began = performance.now();
    for (let place = 0; place < steps.length; place++) {
      const { chain, item, sequence } = steps[place] as Step;
      if (hasWaited && !isPreloaded) {
        const rest = steps.slice(place);
        await counters.timed("load", () => this.#preload(rest));
        isPreloaded = true;
        began = performance.now();
      }
      if (signal.aborted) throw signal.reason;
      const handler = chain.handlers[item.subscription.id];
      if (handler?.handle === undefined) continue;
      cache.journal.sequence = sequence;
      try {
        const result = handler.handle(item, this.#scopesOf(chain).handle);
        if (result !== undefined) await result;
      } catch (error) {
        throw handlerError(error, handler.name, chain.id, item, root);
      }
      const ended = performance.now();
      counters.countHandler(handler, ended - began);
      began = ended;
    }
  }

  async #preload(steps: readonly Step[]): Promise<void> {
    const turn = this.#options.clock.turn();
    let hasWaited = false;
    void turn.then(() => (hasWaited = true));
    this.isPreloading = true;
    const pending: unknown[] = [];
    for (const { chain, item } of steps) {
      try {
        const result = chain.handlers[item.subscription.id]?.preload?.(item, this.#scopesOf(chain).preload);
        if (result !== undefined) pending.push(Promise.resolve(result).catch(ignore));
      } catch {
        // The handler's own run meets the error again, if it is one that the true state gives too.
      }
    }
    for (const result of pending) await result;
    await this.#options.effects.drain();
    await this.#options.cache.drain();
    this.#preloadPays = hasWaited;
    // Node.js reports a rejection that nobody awaits at the end of the turn.
    await this.#options.clock.turn();
    this.isPreloading = false;
  }

  #scopesOf(chain: ChainRun): { readonly preload: Scope; readonly handle: Scope } {
    let scopes = this.#scopes.get(chain);
    if (scopes === undefined) {
      this.#scopes.set(chain, (scopes = { preload: this.#scope(chain, true), handle: this.#scope(chain, false) }));
    }
    return scopes;
  }

  #scope({ id, feed }: ChainRun, isPreload: boolean): Scope {
    const { cache, chains, effects, logger } = this.#options;
    return {
      isPreload,
      chainId: id,
      logger: isPreload ? silentLogger : logger,
      entities: cache.accessOn(id, isPreload),
      effect: effects.callerOn(id, isPreload),
      reader: feed.reader,
      isReady: (chainId) => chains.find((chain) => chain.id === chainId)?.isReady ?? false,
      registrations(chainId, toBlock) {
        const chain = chains.find((one) => one.id === chainId);
        return chain?.feed.state.book.between(-1, toBlock ?? chain.position) ?? [];
      },
      savepoint() {
        const mark = cache.journal.length;
        return () => cache.journal.revertTo(mark);
      },
    };
  }
}
