/** Keeps what was used last, up to a total weight. */
export class BoundedCache<Value> {
  readonly #capacity: number;
  readonly #weigh: (key: string, value: Value) => number;
  // Two generations: when the young one is half full, the old one is dropped. A hit in the young one costs one lookup.
  #young = new Map<string, Value>();
  #old = new Map<string, Value>();
  #youngWeight = 0;

  constructor(capacity: number, weigh: (key: string, value: Value) => number) {
    this.#capacity = capacity;
    this.#weigh = weigh;
  }

  /** The kept value, or else the one that `make` gives. */
  get(key: string, make: () => Value): Value {
    const recent = this.#young.get(key);
    if (recent !== undefined) return recent;
    const value = this.#old.get(key) ?? make();
    const weight = this.#weigh(key, value);
    if (weight > this.#capacity / 2) return value;
    if (this.#youngWeight + weight > this.#capacity / 2) {
      this.#old = this.#young;
      this.#young = new Map();
      this.#youngWeight = 0;
    }
    this.#young.set(key, value);
    this.#youngWeight += weight;
    return value;
  }
}
