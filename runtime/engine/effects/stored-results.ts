import type { Clock } from "../../model/clock.js";
import type { EffectCacheRef, EffectStore } from "../../store/store.js";
import type { EffectCount } from "../counters.js";

export type StoredResultsOptions = {
  /** Without one, results last as long as memory keeps them. */
  readonly store: EffectStore | undefined;
  readonly clock: Clock;
  readonly signal: AbortSignal;
  /** Ends the session. */
  readonly fail: (error: unknown) => void;
};

/** Per effect, in characters. */
const MEMORY_LIMIT = 16 * 2 ** 20;
/** A load phase under a rate limit can take hours, and a crash should not cost what it has fetched. */
const SAVE_AFTER_MS = 1_000;

type Lookup = { readonly keys: string[]; readonly answer: Promise<ReadonlyMap<string, string>> };

/** The stored results of one effect, as JSON text by key. Lookups that are pending together share one query. */
export class StoredResults {
  readonly #ref: EffectCacheRef;
  readonly #count: EffectCount;
  readonly #options: StoredResultsOptions;
  readonly #known = new Map<string, string>();
  #knownSize = 0;
  /** Memory has all that is stored, so a miss is an answer. */
  #isWhole: boolean;
  #opened: Promise<void> | undefined;
  #lookup: Lookup | undefined;
  #unsaved = new Map<string, string>();
  #saving: Promise<void> = Promise.resolve();

  constructor(ref: EffectCacheRef, count: EffectCount, options: StoredResultsOptions) {
    this.#ref = ref;
    this.#count = count;
    this.#options = options;
    this.#isWhole = options.store === undefined;
  }

  /** After a failure of the store it never settles: a handler that caught the error could write a wrong row. */
  async get(key: string): Promise<string | undefined> {
    const known = this.#known.get(key);
    if (known !== undefined || this.#isWhole) return known;
    const lookup = (this.#lookup ??= this.#startLookup());
    lookup.keys.push(key);
    return (await lookup.answer).get(key);
  }

  set(key: string, json: string): void {
    const { store, clock, signal, fail } = this.#options;
    this.#remember(key, json);
    if (store === undefined) return;
    if (this.#unsaved.size === 0) {
      clock
        .sleep(SAVE_AFTER_MS, signal)
        .then(() => this.save())
        .catch(fail);
    }
    this.#unsaved.set(key, json);
  }

  save(): Promise<void> {
    return (this.#saving = this.#saving.then(async () => {
      const results = this.#unsaved;
      if (results.size === 0) return;
      this.#unsaved = new Map();
      const added = (await this.#options.store?.save(this.#ref, results)) ?? 0;
      this.#count.stored += added;
    }));
  }

  /** Call between batches, once all is saved. */
  trim(): void {
    if (this.#knownSize <= MEMORY_LIMIT) return;
    this.#known.clear();
    this.#knownSize = 0;
    this.#isWhole = this.#options.store === undefined;
  }

  #remember(key: string, json: string): void {
    this.#known.set(key, json);
    this.#knownSize += key.length + json.length;
  }

  #startLookup(): Lookup {
    const keys: string[] = [];
    return { keys, answer: new Promise((resolve) => void this.#load(keys).then(resolve, this.#options.fail)) };
  }

  async #load(keys: readonly string[]): Promise<ReadonlyMap<string, string>> {
    const { store, clock } = this.#options;
    await Promise.all([(this.#opened ??= this.#open()), clock.turn()]);
    this.#lookup = undefined;
    if (store === undefined || this.#isWhole) return new Map();
    const found = await store.load(this.#ref, keys);
    for (const [key, json] of found) this.#remember(key, json);
    return found;
  }

  async #open(): Promise<void> {
    this.#count.stored = (await this.#options.store?.open(this.#ref)) ?? 0;
    this.#isWhole = this.#count.stored === 0;
  }
}
