const FIRST_CAPACITY = 1024;
const MAX_LOAD = 0.7;
const FREE = 0;

/** Places by their 32-bit hashes, with linear probing in one typed array. Several places may have one hash. */
export class HashIndex {
  /** Pairs of a hash and a place. A place is never 0. */
  #entries = new Int32Array(2 * FIRST_CAPACITY);
  #size = 0;

  add(hash: number, place: number): void {
    if (++this.#size > (MAX_LOAD * this.#entries.length) / 2) {
      const old = this.#entries;
      this.#entries = new Int32Array(2 * old.length);
      for (let i = 0; i < old.length; i += 2) if (old[i + 1] !== FREE) this.#insert(old[i] ?? 0, old[i + 1] ?? FREE);
    }
    this.#insert(hash, place);
  }

  /** Removes and gives the first place with this hash that passes the test. */
  take(hash: number, test: (place: number) => boolean): number | undefined {
    const entries = this.#entries;
    const mask = entries.length - 2;
    for (let at = (hash << 1) & mask, place; (place = entries[at + 1] ?? FREE) !== FREE; at = (at + 2) & mask) {
      if (entries[at] !== hash || !test(place)) continue;
      this.#remove(at);
      return place;
    }
    return undefined;
  }

  #insert(hash: number, place: number): void {
    const entries = this.#entries;
    const mask = entries.length - 2;
    let at = (hash << 1) & mask;
    while (entries[at + 1] !== FREE) at = (at + 2) & mask;
    entries[at] = hash;
    entries[at + 1] = place;
  }

  /** Moves back each later entry that a probe would no longer reach across the gap. */
  #remove(first: number): void {
    const entries = this.#entries;
    const mask = entries.length - 2;
    let gap = first;
    for (let at = (gap + 2) & mask; entries[at + 1] !== FREE; at = (at + 2) & mask) {
      const hash = entries[at] ?? 0;
      if (((at - (hash << 1)) & mask) < ((at - gap) & mask)) continue;
      entries[gap] = hash;
      entries[gap + 1] = entries[at + 1] ?? FREE;
      gap = at;
    }
    entries[gap + 1] = FREE;
    this.#size--;
  }
}
