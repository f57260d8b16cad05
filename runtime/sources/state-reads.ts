import { AsyncResource } from "node:async_hooks";
import type { Clock } from "../model/clock.js";
import { SluiceError } from "../model/errors.js";

/** The hash makes an answer true for good: no fork, and no reset of a local node, can change it. */
export type BlockId = { readonly number: number; readonly hash: string };

export type StateRead<Query> = { readonly block: BlockId; readonly query: Query };

export type StateReadsOptions<Query, Answer> = {
  readonly clock: Clock;
  /**
   * Answers distinct reads, which come in ascending order of block. It goes on trying until it has what the chain says,
   * an absent key or a revert included, and rejects only when trying again cannot help, or with `BlockReplaced`.
   */
  readonly fetch: (reads: readonly StateRead<Query>[], signal: AbortSignal) => Promise<readonly Answer[]>;
};

export type Keyed = { readonly blockNumber: number; readonly key: string };

/** Where answers outlast the process. Neither function fails. */
export type AnswerShelf = {
  /** By key, those that it has. */
  find(wanted: readonly Keyed[]): Promise<ReadonlyMap<string, unknown>>;
  keep(answers: readonly (Keyed & { readonly answer: unknown })[]): void;
};

/** The engine's run that the reads belong to. */
export type Run = { readonly signal: AbortSignal; readonly fail: (error: unknown) => void };

/** What the engine and the chain cache see of a source's `StateReads`. */
export type StateReadsPort = { serve(run: Run): void; keepOn(shelf: AnswerShelf): void };

/** The node no longer has the block that a handler reads at. The engine starts again from its last commit. */
export class BlockReplaced extends SluiceError {
  constructor({ number }: Pick<BlockId, "number">) {
    super(`Block ${number} was replaced while a handler read the chain's state at it.`);
  }
}

type Waiting<Query, Answer> = StateRead<Query> &
  Keyed & { readonly resolve: (answer: Answer) => void; readonly reject: (error: unknown) => void };

/** Twice this is remembered at most. It is meant to hold a batch's answers from its load phase to its handlers. */
const GENERATION_BYTES = 32 * 2 ** 20;
const ENTRY_BYTES = 200;

/**
 * Reads of a chain's state at a block, for any kind of chain. Those made in one turn of the event loop are fetched
 * together, and equal ones once. A query is plain JSON. An answer is plain data that its readers share.
 */
export class StateReads<Query, Answer> implements StateReadsPort {
  readonly #options: StateReadsOptions<Query, Answer>;
  /** The work is the source's own, and must not count as that of the handler which happened to ask first. */
  readonly #sendSoon = AsyncResource.bind((): void => void this.#send());
  #waiting: Waiting<Query, Answer>[] = [];
  #young = new Map<string, Promise<Answer>>();
  #old = new Map<string, Promise<Answer>>();
  #youngBytes = 0;
  #run: Run | undefined;
  #shelf: AnswerShelf | undefined;

  constructor(options: StateReadsOptions<Query, Answer>) {
    this.#options = options;
  }

  /**
   * From now on a failure ends the run, and its reads never settle. A handler that could catch the failure would write
   * rows that depend on the node's mood.
   */
  serve(run: Run): void {
    this.#run = run;
    this.#waiting = [];
    this.#young.clear();
    this.#old.clear();
  }

  keepOn(shelf: AnswerShelf): void {
    this.#shelf = shelf;
  }

  read(block: BlockId, query: Query): Promise<Answer> {
    const key = `${block.hash} ${JSON.stringify(query)}`;
    const known = this.#young.get(key) ?? this.#old.get(key);
    if (known !== undefined) return known;
    const answer = new Promise<Answer>((resolve, reject) => {
      if (this.#waiting.push({ block, query, key, blockNumber: block.number, resolve, reject }) === 1) this.#sendSoon();
    });
    this.#young.set(key, answer);
    return answer;
  }

  async #send(): Promise<void> {
    const run = this.#run;
    await this.#options.clock.turn();
    if (run !== this.#run) return;
    const reads = this.#waiting.splice(0).sort((a, b) => a.blockNumber - b.blockNumber);
    try {
      await this.#answer(reads, run?.signal ?? new AbortController().signal);
    } catch (error) {
      if (run !== undefined) return run.fail(error);
      for (const { key, reject } of reads) {
        this.#young.delete(key);
        this.#old.delete(key);
        reject(error);
      }
    }
  }

  async #answer(reads: readonly Waiting<Query, Answer>[], signal: AbortSignal): Promise<void> {
    const kept = (await this.#shelf?.find(reads)) ?? new Map<string, unknown>();
    signal.throwIfAborted();
    // The shelf gives back what this source put there.
    for (const read of reads) if (kept.has(read.key)) this.#settle(read, kept.get(read.key) as Answer);
    const missed = reads.filter(({ key }) => !kept.has(key));
    if (missed.length === 0) return;
    const answers = await this.#options.fetch(
      missed.map(({ block, query }) => ({ block, query })),
      signal,
    );
    if (answers.length !== missed.length) throw new Error(`${missed.length} reads got ${answers.length} answers.`);
    this.#shelf?.keep(missed.map(({ blockNumber, key }, i) => ({ blockNumber, key, answer: answers[i] })));
    signal.throwIfAborted();
    for (const [i, read] of missed.entries()) this.#settle(read, answers[i] as Answer);
  }

  #settle({ key, resolve }: Waiting<Query, Answer>, answer: Answer): void {
    resolve(answer);
    this.#youngBytes += ENTRY_BYTES + key.length + weightOf(answer);
    if (this.#youngBytes < GENERATION_BYTES) return;
    [this.#old, this.#young, this.#youngBytes] = [this.#young, new Map(), 0];
  }
}

/** About how many bytes a plain value holds. */
export function weightOf(value: unknown): number {
  if (typeof value === "string") return value.length;
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if (typeof value !== "object" || value === null) return 8;
  return Object.values(value).reduce((sum: number, part) => sum + 16 + weightOf(part), 0);
}
