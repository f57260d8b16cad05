import { createHash } from "node:crypto";

/** A stream of chance, named by its keys. Each part has its own, so that shrinking one part leaves the others alone. */
export class Random {
  #state: number;

  constructor(...keys: readonly (string | number)[]) {
    this.#state = createHash("sha256").update(keys.join("/")).digest().readInt32BE();
  }

  /** From 0 up to, but not including, 1. A counter, put through an integer hash. */
  fraction(): number {
    let bits = (this.#state = (this.#state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  /** Both ends inclusive. */
  int(min: number, max: number): number {
    return min + Math.floor(this.fraction() * (max - min + 1));
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<const T>(choices: readonly T[]): T {
    return choices[this.int(0, choices.length - 1)] as T;
  }

  maybe<T>(probability: number, value: T): T | undefined {
    return this.chance(probability) ? value : undefined;
  }

  list<T>(min: number, max: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.int(min, max) }, (_, index) => make(index));
  }

  /** Mostly small, now and then near the most. */
  delay(mostMs: number): number {
    return Math.floor(mostMs * this.fraction() ** 3);
  }
}
