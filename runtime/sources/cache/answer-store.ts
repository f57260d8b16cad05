import type { Clock } from "../../model/clock.js";
import { type AnswerShelf, type Keyed, weightOf } from "../state-reads.js";
import { type AnswerFile, encodeAnswers, type KeptAnswer, readAnswerHeaders, readAnswers } from "./answer-files.js";
import type { CacheFolder } from "./cache-folder.js";
import { countWhile } from "./id-set.js";
import { isDamage } from "./pack.js";

export type AnswerStoreOptions = { readonly chainId: number; readonly folder: CacheFolder; readonly clock: Clock };

const FILE_BYTES = 2 ** 20;
/** Reads move along the chain, so the last few files answer most of them. */
const OPEN_FILES = 16;
const FIRST_WAIT_MS = 2_000;
const MAX_WAIT_MS = 5 * 60_000;

/** One chain's answers to reads of its state, in the chain cache. No file is touched before the first read. */
export class AnswerStore implements AnswerShelf {
  readonly #options: AnswerStoreOptions;
  readonly #closed = new AbortController();
  readonly #inUse = new Set<string>();
  /** From the least recently used on. */
  readonly #open = new Map<string, Promise<ReadonlyMap<string, unknown>>>();
  #files: Promise<AnswerFile[]> | undefined;
  #unwritten: KeptAnswer[] = [];
  #unwrittenBytes = 0;
  #writing: Promise<unknown> = Promise.resolve();
  #isWaiting = false;
  #waitMs = FIRST_WAIT_MS;

  constructor(options: AnswerStoreOptions) {
    this.#options = options;
    options.folder.join({ packsInUse: () => this.#inUse });
  }

  /** `wanted` is in ascending order of block. */
  async find(wanted: readonly Keyed[]): Promise<ReadonlyMap<string, unknown>> {
    const found = new Map<string, unknown>();
    for (const file of await this.#list()) {
      const start = countWhile(wanted, ({ blockNumber }) => blockNumber < file.fromBlock);
      const end = countWhile(wanted, ({ blockNumber }) => blockNumber <= file.toBlock);
      const lacking = wanted.slice(start, end).filter(({ key }) => !found.has(key));
      if (lacking.length === 0) continue;
      const answers = await this.#answersIn(file);
      for (const { key } of lacking.filter(({ key }) => answers.has(key))) {
        found.set(key, answers.get(key));
        this.#inUse.add(file.name);
      }
    }
    return found;
  }

  keep(answers: readonly KeptAnswer[]): void {
    for (const one of answers) {
      this.#unwritten.push(one);
      this.#unwrittenBytes += weightOf(one);
      if (this.#unwrittenBytes < FILE_BYTES) continue;
      this.#waitMs = FIRST_WAIT_MS;
      this.#flush();
    }
    if (!this.#isWaiting) void this.#flushLater();
  }

  async close(): Promise<void> {
    this.#closed.abort();
    this.#flush();
    await this.#writing;
  }

  #list(): Promise<AnswerFile[]> {
    const { chainId, folder } = this.#options;
    return (this.#files ??= folder.list(chainId).then(
      ({ answers }) => readAnswerHeaders(folder.disk, answers),
      () => [],
    ));
  }

  #answersIn(file: AnswerFile): Promise<ReadonlyMap<string, unknown>> {
    const answers = this.#open.get(file.name) ?? this.#load(file);
    this.#open.delete(file.name);
    this.#open.set(file.name, answers);
    for (const name of [...this.#open.keys()].slice(0, -OPEN_FILES)) this.#open.delete(name);
    return answers;
  }

  async #load(file: AnswerFile): Promise<ReadonlyMap<string, unknown>> {
    const { chainId, folder } = this.#options;
    try {
      return new Map((await readAnswers(folder.disk, file)).map(({ key, answer }) => [key, answer]));
    } catch (error) {
      this.#files = this.#list().then((files) => files.filter((other) => other !== file));
      if (isDamage(error)) {
        folder.warnOnce(`Chain ${chainId}: a file of the chain cache is damaged. Its reads are made again.`);
        await folder.remove([file.name]);
      }
      return new Map();
    }
  }

  /** The wait doubles while answers only trickle in, as at the head of a chain, so that files stay few. */
  async #flushLater(): Promise<void> {
    this.#isWaiting = true;
    try {
      await this.#options.clock.sleep(this.#waitMs, this.#closed.signal);
    } catch {
      return;
    }
    this.#isWaiting = false;
    this.#waitMs = Math.min(2 * this.#waitMs, MAX_WAIT_MS);
    this.#flush();
  }

  #flush(): void {
    const answers = this.#unwritten;
    [this.#unwritten, this.#unwrittenBytes] = [[], 0];
    if (answers.length > 0) this.#writing = this.#writing.then(() => this.#write(answers));
  }

  async #write(answers: readonly KeptAnswer[]): Promise<void> {
    const { chainId, folder } = this.#options;
    const added: AnswerFile[] = [];
    const isWritten = await folder.write(async () => {
      const encoded = await encodeAnswers(folder.disk, chainId, answers);
      added.push(encoded.file);
      return [encoded];
    });
    if (!isWritten) return;
    for (const { name } of added) this.#inUse.add(name);
    this.#files = this.#list().then((files) => [...files, ...added]);
  }
}
