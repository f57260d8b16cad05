import type { BlockRef } from "../../model/item.js";
import type { KnownBlock } from "../../store/store.js";

/** The hashes of the blocks that have been read: all that can still be replaced, and one below them. */
export class BlockWindow {
  #blocks: KnownBlock[];

  constructor(blocks: readonly KnownBlock[]) {
    this.#blocks = [...blocks];
  }

  /** Ascending. */
  get blocks(): readonly KnownBlock[] {
    return this.#blocks;
  }

  get tip(): KnownBlock | undefined {
    return this.#blocks.at(-1);
  }

  atOrBelow(number: number): KnownBlock | undefined {
    return this.#blocks.findLast((block) => block.number <= number);
  }

  /** Those after the first block, up to the second. */
  between(afterBlock: number, toBlock: number): KnownBlock[] {
    return this.#blocks.filter(({ number }) => number > afterBlock && number <= toBlock);
  }

  add(blocks: readonly BlockRef[]): void {
    for (const { number, hash, timestamp } of blocks) this.#blocks.push({ number, hash, timestamp });
  }

  /** Keeps the last block at or below this one, and all after it. */
  prune(number: number): void {
    const firstAbove = this.#blocks.findIndex((block) => block.number > number);
    this.#blocks.splice(0, (firstAbove === -1 ? this.#blocks.length : firstAbove) - 1);
  }

  rewind(toBlock: number): void {
    this.#blocks = this.between(-Infinity, toBlock);
  }
}
