import { loadProgram } from "../../runtime/dialects/load-program.js";
import { Indexer, type IndexerOptions } from "../../runtime/engine/indexer.js";
import { systemClock } from "../../runtime/model/clock.js";
import { type Environment, readBoolean } from "../../runtime/model/environment.js";
import type { Logger } from "../../runtime/model/logger.js";
import type { Project } from "../../runtime/model/project.js";
import type { IndexerStatus } from "../../runtime/model/status.js";
import type { Readings } from "../../runtime/operations/metrics.js";
import { createSource } from "../../runtime/sources/create-source.js";
import type { Store } from "../../runtime/store/store.js";
import { isCacheOn, readCacheSettings } from "../cache/settings.js";

export type LoadOptions = {
  readonly cacheByDefault?: boolean;
  /** The chains to index, if not all. Handlers still see the whole project. */
  readonly only?: readonly number[] | undefined;
};

/** A project's handlers and sources in this process. Loading them touches neither the database nor the network. */
export class Indexing {
  readonly #options: Omit<IndexerOptions, "store">;
  readonly #isCached: boolean;
  #indexer: Indexer | undefined;

  private constructor(options: Omit<IndexerOptions, "store">, isCached: boolean) {
    this.#options = options;
    this.#isCached = isCached;
  }

  static async load(
    project: Project,
    env: Environment,
    logger: Logger,
    { cacheByDefault = false, only }: LoadOptions = {},
  ): Promise<Indexing> {
    // Handlers read the project's variables from the process.
    Object.assign(process.env, env);
    const program = await loadProgram(project);
    const chains = [];
    for (const chain of project.chains.filter(({ id, skip }) => !skip && (only?.includes(id) ?? true))) {
      chains.push({ chain, source: await createSource(chain, { logger, clock: systemClock }) });
    }
    if (!(isCacheOn(env) ?? cacheByDefault)) return new Indexing({ project, program, chains, logger }, false);
    const { cachedChains } = await import("../cache/cached-chains.js");
    const settings = readCacheSettings(env, project.paths.root);
    return new Indexing({ project, program, chains: await cachedChains(chains, settings, logger), logger }, true);
  }

  readonly status = (): IndexerStatus => this.#indexer?.status() ?? { chains: [], lastError: undefined };

  readonly readings = (): Readings | undefined => {
    const sources = new Map(this.#options.chains.map(({ chain, source }) => [chain.id, source.status()]));
    return this.#indexer && { status: this.status(), counters: this.#indexer.counters, sources };
  };

  /** It can run again, with another store. */
  async run(store: Store, signal: AbortSignal, { exitAtEnd = false } = {}): Promise<void> {
    if (this.#indexer === undefined) {
      // They stay for the life of the process: a handler that was cut short may still fail while we shut down.
      process.on("unhandledRejection", (error) => this.#indexer?.reportUncaught(error));
      process.on("uncaughtException", (error) => this.#indexer?.reportUncaught(error));
    }
    const indexer = (this.#indexer = new Indexer({ ...this.#options, store, exitAtEnd }));
    const settings = { isCached: this.#isCached, rawEvents: this.#options.project.rawEvents };
    const endProfile = readBoolean(process.env, "ENVIO_PROFILE")
      ? (await import("./profile.js")).startProfile(this.readings, this.#options.logger, settings)
      : undefined;
    try {
      await indexer.run(signal);
    } finally {
      endProfile?.();
    }
  }

  readonly close = async (): Promise<void> => {
    await Promise.all(this.#options.chains.map(({ source }) => source.close()));
  };
}
