import type { BlockRef } from "../../model/item.js";
import type { Head, Moved, Pace, Page, ReadRequest, Source, SourceStatus, SourceTools } from "../source.js";
import type { StateReadsPort } from "../state-reads.js";
import { AnswerStore } from "./answer-store.js";
import type { CacheFolder } from "./cache-folder.js";
import { CachedReads } from "./cached-reads.js";
import { ChainStore } from "./chain-store.js";
import { Recorder } from "./recorder.js";
import type { ChainTraits } from "./streams.js";

export type CachedSourceOptions = SourceTools & {
  readonly chainId: number;
  readonly folder: CacheFolder;
  readonly traits: ChainTraits;
};

/** Any source, with its final pages kept on disk. Whatever goes wrong with the cache, the source still answers. */
export class CachedSource implements Source {
  readonly #source: Source;
  readonly #options: CachedSourceOptions;
  readonly #answers: AnswerStore;
  #cache: { readonly reads: CachedReads; readonly recorder: Recorder } | undefined;

  constructor(source: Source, options: CachedSourceOptions) {
    this.#source = source;
    this.#options = options;
    this.#answers = new AnswerStore(options);
    source.stateReads?.keepOn(this.#answers);
  }

  async connect(signal: AbortSignal): Promise<Head> {
    const source = this.#source;
    const { chainId, folder, clock, traits } = this.#options;
    const head = await source.connect(signal);
    if (this.#cache !== undefined) return head;
    try {
      const store = await ChainStore.open(this.#options, head.number, (numbers) => source.blocks(numbers, signal));
      const recorder = new Recorder(store, clock);
      const warnOnce = (message: string): void => folder.warnOnce(message);
      this.#cache ??= { recorder, reads: new CachedReads({ source, store, recorder, traits, warnOnce }) };
    } catch (error) {
      signal.throwIfAborted();
      folder.warnOnce(`Chain ${chainId}: the chain cache cannot be opened, and indexing goes on without it.`, error);
    }
    return head;
  }

  nextHead(known: Head, signal: AbortSignal): Promise<Head> {
    return this.#source.nextHead(known, signal);
  }

  read(request: ReadRequest, signal: AbortSignal): Promise<Page | Moved> {
    return this.#reader().read(request, signal);
  }

  blocks(numbers: readonly number[], signal: AbortSignal): Promise<(BlockRef | undefined)[]> {
    return this.#source.blocks(numbers, signal);
  }

  pace(fromBlock: number): Pace {
    return this.#reader().pace(fromBlock);
  }

  canonicalAddress(address: string): string {
    return this.#source.canonicalAddress(address);
  }

  get reader(): unknown {
    return this.#source.reader;
  }

  get stateReads(): StateReadsPort | undefined {
    return this.#source.stateReads;
  }

  status(): SourceStatus {
    return this.#source.status();
  }

  async close(): Promise<void> {
    await Promise.all([this.#source.close(), this.#cache?.recorder.close(), this.#answers.close()]);
  }

  #reader(): Pick<Source, "read" | "pace"> {
    if (this.#cache === undefined) return this.#source;
    if (this.#cache.recorder.isOneChain) return this.#cache.reads;
    const { chainId, folder } = this.#options;
    folder.warnOnce(`Chain ${chainId}: the node's final blocks have changed. The cache is off until the next start.`);
    return this.#source;
  }
}
