import { scalarOf } from "../../model/field-codec.js";
import type { RowCodec } from "../../model/row-codec.js";
import type { Id, Row } from "../../model/row.js";
import type { Scalar } from "../../model/scalars.js";
import type { PackedTexts, Shelf } from "./packed-texts.js";

type Cell = string | string[] | null;

/** One table's rows that have not been used for a while. Packed, a row takes a fifth of the memory, and none of the heap. */
export class PackedRows {
  readonly #texts: PackedTexts;
  readonly #shelf: Shelf;
  readonly #codec: RowCodec;
  /** All but the id, which is the key. */
  readonly #fields: readonly { readonly property: string; readonly list: boolean; readonly scalar: Scalar }[];

  constructor(texts: PackedTexts, codec: RowCodec) {
    this.#texts = texts;
    this.#shelf = texts.addShelf();
    this.#codec = codec;
    this.#fields = codec.fields
      .filter((field) => field !== codec.id)
      .map(({ field: { property, list, type } }) => ({ property, list, scalar: scalarOf(type) }));
  }

  get size(): number {
    return this.#shelf.size;
  }

  /** Some row has been dropped for lack of room. */
  get hasLost(): boolean {
    return this.#shelf.hasLost;
  }

  /** No row with its id may be here. */
  put(row: Row): void {
    const cells = this.#fields.map(({ property, list, scalar }): Cell => {
      const value = row[property];
      if (value === undefined) return null;
      return list ? (value as unknown[]).map((item) => textOf(scalar, item)) : textOf(scalar, value);
    });
    this.#texts.put(this.#shelf, String(row.id), JSON.stringify(cells));
  }

  take(id: Id): Row | undefined {
    const text = this.#shelf.size === 0 ? undefined : this.#texts.take(this.#shelf, String(id));
    if (text === undefined) return undefined;
    const cells = JSON.parse(text) as Cell[];
    const row: Record<string, unknown> & { id: Id } = { id };
    this.#fields.forEach(({ property, scalar }, place) => {
      const cell = cells[place];
      row[property] = typeof cell === "string" ? scalar.decode(cell) : cell?.map((item) => scalar.decode(item));
    });
    // The copy has its properties in the schema's order, as every other row has.
    return this.#codec.copy(row);
  }
}

function textOf(scalar: Scalar, value: unknown): string {
  return scalar.asRead?.(value) ?? scalar.encode(value);
}
