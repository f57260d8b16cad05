import { countWhile } from "./id-set.js";
import type { Pack, StoredPiece } from "./pack.js";

export type Entry = { readonly piece: StoredPiece; readonly pack: Pack };

/** The pieces that have one block. They all reach `toBlock`, and no other starts before it. */
export type Stretch = { readonly entries: readonly Entry[]; readonly toBlock: number };

/** `reaches[i]` is the highest block of the first `i + 1` entries. It is unset while they are out of order. */
type Shelf = { entries: Entry[]; reaches: number[] | undefined };

/** Which pieces one chain has, by stream and block. */
export class Catalog {
  readonly #shelves = new Map<string, Shelf>();
  readonly #edges = new Set<number>();

  get streams(): Iterable<string> {
    return this.#shelves.keys();
  }

  add(pack: Pack, pieces = pack.pieces): void {
    for (const piece of pieces) {
      const entries = this.#shelves.get(piece.stream)?.entries ?? [];
      entries.push({ piece, pack });
      this.#shelves.set(piece.stream, { entries, reaches: undefined });
      this.#edges.add(piece.fromBlock).add(piece.toBlock + 1);
    }
  }

  /** False if the pack was not there. */
  remove(name: string): boolean {
    let wasThere = false;
    for (const [stream, shelf] of this.#shelves) {
      const entries = shelf.entries.filter(({ pack }) => pack.name !== name);
      if (entries.length === shelf.entries.length) continue;
      this.#shelves.set(stream, { entries, reaches: undefined });
      wasThere = true;
    }
    return wasThere;
  }

  /** Whether a piece starts at this height, or ends just below it. */
  hasEdge(at: number): boolean {
    return this.#edges.has(at);
  }

  packsOf(stream: string): string[] {
    return this.#shelves.get(stream)?.entries.map(({ pack }) => pack.name) ?? [];
  }

  at(stream: string, block: number): Stretch {
    const shelf = this.#shelves.get(stream);
    if (shelf === undefined) return { entries: [], toBlock: Infinity };
    const reaches = (shelf.reaches ??= arrange(shelf.entries));
    const started = countWhile(shelf.entries, ({ piece }) => piece.fromBlock <= block);
    const ended = countWhile(reaches, (reach) => reach < block);
    const entries = shelf.entries.slice(ended, started).filter(({ piece }) => piece.toBlock >= block);
    const nextStart = shelf.entries[started]?.piece.fromBlock ?? Infinity;
    return { entries, toBlock: entries.reduce((end, { piece }) => Math.min(end, piece.toBlock), nextStart - 1) };
  }
}

function arrange(entries: Entry[]): number[] {
  entries.sort((a, b) => a.piece.fromBlock - b.piece.fromBlock);
  let reach = -1;
  return entries.map(({ piece }) => (reach = Math.max(reach, piece.toBlock)));
}
