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

/** A row for a table that `isBlind`. It reaches the table when the batch ends. */
type Append = { readonly table: TableCache; readonly slot: undefined; readonly row: Row };

/** The writes of the batch in progress, in order. */
export class Journal {
  /** Applies to the writes that follow. */
  sequence: number | undefined;
  #writes: (Write | Append)[] = [];
  #isClosed = false;

  /** A mark for `since` and `revertTo`. */
  get length(): number {
    return this.#writes.length;
  }

  get writes(): readonly (Write | Append)[] {
    return this.#writes;
  }

  write(table: TableCache, slot: Slot, row: Row | undefined): void {
    if (this.#isClosed) return;
    this.#writes.push({ table, slot, previous: slot.row, row, sequence: this.sequence });
    table.write(slot, row);
  }

  append(table: TableCache, row: Row): void {
    if (!this.#isClosed) this.#writes.push({ table, slot: undefined, row });
  }

  /** Ends the table's blindness, and turns its appends into ordinary writes. */
  reveal(table: TableCache): void {
    table.reveal();
    this.#writes.forEach((write, place) => {
      if (write.table !== table || write.slot !== undefined) return;
      const slot = table.slotOf(write.row.id);
      this.#writes[place] = { table, slot, previous: slot.row, row: write.row, sequence: undefined };
      table.write(slot, write.row);
    });
  }

  /** Without the appends. */
  since(mark: number): Write[] {
    return this.#writes.slice(mark).filter((write) => write.slot !== undefined);
  }

  /** Those that belong to a checkpoint. */
  get undoable(): Write[] {
    return this.#writes.filter((write): write is Write => write.slot !== undefined && write.sequence !== undefined);
  }

  revertTo(mark: number): void {
    for (const write of this.#writes.splice(mark).reverse()) {
      if (write.slot !== undefined) write.table.write(write.slot, write.previous);
    }
  }

  close(): void {
    this.#isClosed = true;
  }

  endBatch(): void {
    for (const write of this.#writes) if (write.slot === undefined) write.table.append(write.row);
    this.#writes = [];
  }
}
