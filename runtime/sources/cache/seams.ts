import type { BlockRange, BlockRef } from "../../model/item.js";

/** The place just below height `at`, where one page ends and another starts, with the blocks on either side. */
export type Seam = {
  readonly at: number;
  readonly below?: BlockRef | undefined;
  readonly above?: BlockRef | undefined;
};

/** Seams that no piece ends at are kept for a while, in case one comes. */
const MAX_UNWRITTEN = 2_048;

export function seamsOf({ fromBlock, toBlock }: BlockRange, blocks: readonly BlockRef[]): Seam[] {
  const [first, last] = [blocks[0], blocks.at(-1)];
  if (first === undefined || last === undefined) return [];
  return [
    { at: fromBlock, above: bare(first) },
    { at: toBlock + 1, below: bare(last) },
  ];
}

/** A source may hand over its whole header. */
function bare({ number, hash, parentHash, timestamp }: BlockRef): BlockRef {
  return { number, hash, parentHash, timestamp };
}

/** The first and last blocks of pages. A page from the cache must name its own, like any other. */
export class Seams {
  readonly #seams = new Map<number, Seam>();
  readonly #written = new Set<number>();
  readonly #unwritten = new Set<number>();

  /** False if the seam contradicts a known one, so that the two are not of one chain. */
  add(seam: Seam, isWritten: boolean): boolean {
    const known = this.#seams.get(seam.at);
    const { at, below = known?.below, above = known?.above } = seam;
    if (differ(known?.below, below) || differ(known?.above, above)) return false;
    if (below !== undefined && above !== undefined && above.parentHash !== below.hash) return false;
    const isNews = (below && !known?.below) || (above && !known?.above);
    if (isWritten) this.#written.add(at);
    else if (isNews) this.#unwritten.add(at);
    this.#seams.set(at, { at, below, above });
    return true;
  }

  /** The range's first and last block, or undefined if they are not known. */
  endsOf({ fromBlock, toBlock }: BlockRange): BlockRef[] | undefined {
    const first = this.#seams.get(fromBlock)?.above;
    const last = this.#seams.get(toBlock + 1)?.below;
    if (first === undefined || last === undefined) return undefined;
    if (first.number > last.number) return [];
    return first.number === last.number ? [first] : [first, last];
  }

  /** The last block before the first unwritten seam above this one. */
  nextUnwrittenEnd(block: number): number {
    let end = Infinity;
    for (const at of this.#unwritten) if (at > block) end = Math.min(end, at - 1);
    return end;
  }

  /** Hands over the seams at these places and the unwritten ones that are wanted, to be written. */
  take(places: Iterable<number>, isWanted: (at: number) => boolean): Seam[] {
    const taken = new Set([...places, ...[...this.#unwritten].filter(isWanted)]);
    const seams = [...taken].flatMap((at) => this.#seams.get(at) ?? []);
    for (const { at } of seams) {
      this.#unwritten.delete(at);
      this.#written.add(at);
    }
    for (const at of [...this.#unwritten].slice(0, -MAX_UNWRITTEN)) {
      this.#unwritten.delete(at);
      if (!this.#written.has(at)) this.#seams.delete(at);
    }
    return seams;
  }
}

function differ(a: BlockRef | undefined, b: BlockRef | undefined): boolean {
  return a !== undefined && b !== undefined && a.hash !== b.hash;
}
