import { type Clock, systemClock } from "../model/clock.js";
import { messageOf, SluiceError } from "../model/errors.js";
import type { Logger } from "../model/logger.js";
import type { Chain, Project } from "../model/project.js";
import type { IndexerStatus } from "../model/status.js";
import type { Source } from "../sources/source.js";
import { BlockReplaced } from "../sources/state-reads.js";
import type { Store } from "../store/store.js";
import { Counters } from "./counters.js";
import { userError } from "./handler-error.js";
import type { Handler, Program } from "./handler.js";
import { defaultLimits, type Limits } from "./limits.js";
import { Session, type SessionOptions } from "./session.js";

export type IndexerOptions = {
  readonly project: Project;
  readonly program: Program;
  /** The chains to index. The caller closes the sources. */
  readonly chains: readonly { readonly chain: Chain; readonly source: Source }[];
  readonly store: Store;
  readonly logger: Logger;
  readonly clock?: Clock;
  readonly limits?: Partial<Limits>;
  /** Return once every chain has reached its end block, rather than go on watching for forks. */
  readonly exitAtEnd?: boolean;
};

const FIRST_RETRY_MS = 250;
const MAX_RETRY_MS = 10_000;

/** Indexes a project. When the database fails for a while, it starts again from what was committed. */
export class Indexer {
  readonly counters = new Counters();
  readonly #options: SessionOptions;
  #session: Session | undefined;
  #lastError: IndexerStatus["lastError"];
  #databaseProblem: string | undefined;

  constructor({ program, chains, limits, clock = systemClock, exitAtEnd = false, ...options }: IndexerOptions) {
    this.#options = {
      ...options,
      chains: chains.map(({ chain, source }) => ({
        chain,
        source,
        handlers: handlersOf(options.project, program, chain),
      })),
      limits: { ...defaultLimits, ...limits },
      counters: this.counters,
      clock,
      exitAtEnd,
    };
  }

  status(): IndexerStatus {
    const chains = (this.#session?.chains ?? []).map((chain) => chain.status());
    return {
      chains: chains.map((chain) => ({ ...chain, waitingFor: this.#databaseProblem ?? chain.waitingFor })),
      lastError: this.#lastError,
    };
  }

  /** For an error that nobody caught, such as that of a promise that a handler did not await. */
  reportUncaught(error: unknown): void {
    if (this.#session?.isPreloading) return;
    this.#session?.abort(userError(error, "An error was not caught by any handler", this.#options.project.paths.root));
  }

  /** Resolves when the signal has stopped it. However it ends, finished batches are committed if they can be. */
  async run(signal: AbortSignal): Promise<void> {
    const { store, logger, clock } = this.#options;
    for (let waitMs = FIRST_RETRY_MS; !signal.aborted; waitMs = Math.min(2 * waitMs, MAX_RETRY_MS)) {
      const startedAt = clock.now();
      try {
        return await this.#runSession(signal);
      } catch (error) {
        if (clock.now() - startedAt > MAX_RETRY_MS) waitMs = FIRST_RETRY_MS;
        if (error instanceof BlockReplaced) {
          // The batch cannot be finished. The next session begins by looking for the fork.
          logger.info(error.message);
          await clock.sleep(waitMs, signal).catch(() => {});
          continue;
        }
        const message = error instanceof SluiceError ? error.describe() : messageOf(error);
        this.#lastError = { message, time: clock.now() };
        if (!store.isTransient(error)) {
          // The failure itself is what the caller must see, not a failure to note it.
          await store.recordError(message).catch(() => {});
          throw error;
        }
        this.#databaseProblem = message;
        logger.warn(`${message} Indexing goes on from the last commit once the database is back.`);
        await clock.sleep(waitMs, signal).catch(() => {});
      }
    }
  }

  async #runSession(signal: AbortSignal): Promise<void> {
    const { store } = this.#options;
    const session = (this.#session = new Session(this.#options, await store.resume()));
    this.#databaseProblem = undefined;
    const stop = (): void => session.abort(signal);
    if (signal.aborted) return;
    signal.addEventListener("abort", stop);
    try {
      await session.run();
    } catch (error) {
      if (error === signal) return await session.flush();
      await session.flush().catch(() => {});
      throw error;
    } finally {
      signal.removeEventListener("abort", stop);
    }
  }
}

/** With `raw_events`, events that have no handler are stored too. */
function handlersOf(project: Project, program: Program, chain: Chain): readonly Handler[] {
  const handlers = program.handlersFor(chain.id);
  if (!project.rawEvents) return handlers;
  const unhandled = chain.contracts.flatMap(({ contract, startBlock = chain.startBlock }) =>
    (project.contracts.find(({ name }) => name === contract)?.triggers ?? [])
      .filter((trigger) => !handlers.some(({ subscription }) => subscription.trigger === trigger))
      .map((trigger) => ({
        name: `${contract}.${trigger.name}`,
        subscription: { contract, trigger, wildcard: false, fromBlock: startBlock },
      })),
  );
  return [...handlers, ...unhandled];
}
