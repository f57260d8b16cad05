import type { Entry } from "./catalog.js";
import type { Disk } from "./disk.js";
import { readBody, type StoredPiece } from "./pack.js";
import { decodeRows, type Row } from "./rows.js";

type Decoded = { readonly rows: readonly Row[]; readonly isTaken: Uint8Array; left: number };

const MAX_KEPT_BYTES = 16 * 2 ** 20;

/**
 * Reads pieces, and keeps one decoded while it has rows that nobody has asked for: a factory's page is asked for in
 * several rounds, and a sparse piece spans many pages. No row is given twice, since a handler may change its event.
 */
export class RowReader {
  readonly #disk: Disk;
  readonly #kept = new Map<StoredPiece, Promise<Decoded>>();
  #keptBytes = 0;

  constructor(disk: Disk) {
    this.#disk = disk;
  }

  /** Rejects if the piece's file is damaged or gone. */
  async take(entry: Entry, isWanted: (row: Row) => boolean): Promise<Row[]> {
    const { piece } = entry;
    if (piece.count === 0) return [];
    const kept = this.#kept.get(piece);
    const rows = kept && this.#takeFrom(piece, await kept, isWanted);
    if (rows !== undefined) return rows;
    const decoded = this.#decode(entry);
    // We wait for it before anybody else can, so none of its rows has been taken.
    const taken = decoded.then((fresh) => this.#takeFrom(piece, fresh, isWanted) ?? []);
    this.#keep(piece, decoded);
    return taken.catch((error: unknown) => {
      this.#forget(piece);
      throw error;
    });
  }

  async #decode({ pack, piece }: Entry): Promise<Decoded> {
    const rows = decodeRows(await this.#disk.expand(await readBody(this.#disk, pack, piece)));
    if (rows.length !== piece.count) throw new Error("A piece has the wrong number of items.");
    return { rows, isTaken: new Uint8Array(rows.length), left: rows.length };
  }

  /** Undefined if a wanted row has been given before. */
  #takeFrom(piece: StoredPiece, decoded: Decoded, isWanted: (row: Row) => boolean): Row[] | undefined {
    const { rows, isTaken } = decoded;
    let isRepeated = false;
    const wanted = rows.filter((row, i) => {
      if (!isWanted(row)) return false;
      isRepeated ||= isTaken[i] === 1;
      isTaken[i] = 1;
      return true;
    });
    if (isRepeated) return undefined;
    if ((decoded.left -= wanted.length) === 0) this.#forget(piece);
    return wanted;
  }

  #keep(piece: StoredPiece, decoded: Promise<Decoded>): void {
    this.#forget(piece);
    for (const oldest of this.#kept.keys()) {
      if (this.#keptBytes + piece.sizeBytes <= MAX_KEPT_BYTES) break;
      this.#forget(oldest);
    }
    this.#kept.set(piece, decoded);
    this.#keptBytes += piece.sizeBytes;
  }

  #forget(piece: StoredPiece): void {
    if (this.#kept.delete(piece)) this.#keptBytes -= piece.sizeBytes;
  }
}
