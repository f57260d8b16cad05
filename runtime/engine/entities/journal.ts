import type { Row } from "../../model/row.js";
import type { Known, Slot } from "./slot.js";
import type { TableCache } from "./table-cache.js";

export type Write = {
  readonly table: TableCache;
  readonly slot: Slot;
  readonly previous: Known;
  readonly row: Row | undefined;
  /** The checkpoint that it belongs to, if its block may have to be undone. */
  readonly sequence: number | undefined;
};

/** The writes of the batch in progress, in order. */
export class Journal {
  /** Applies to the writes that follow. */
  sequence: number | undefined;
  #writes: Write[] = [];
  #isClosed = false;

  /** A mark for `since` and `revertTo`. */
  get length(): number {
    return this.#writes.length;
  }

  write(table: TableCache, slot: Slot, row: Row | undefined): void {
    if (this.#isClosed) return;
    this.#writes.push({ table, slot, previous: slot.row, row, sequence: this.sequence });
    table.write(slot, row);
  }

  since(mark: number): readonly Write[] {
    return mark === 0 ? this.#writes : this.#writes.slice(mark);
  }

  revertTo(mark: number): void {
    for (const { table, slot, previous } of this.#writes.splice(mark).reverse()) table.write(slot, previous);
  }

  close(): void {
    this.#isClosed = true;
  }

  clear(): void {
    this.#writes = [];
  }
}
