import { filterMatcher, rowOrder } from "../engine/entities/page-query.js";
import { matcher } from "../engine/entities/row-query.js";
import { SluiceError } from "../model/errors.js";
import { type RowCodec, show } from "../model/row-codec.js";
import type { FirstRows, Id, Row, RowQuery } from "../model/row.js";
import { isFields } from "../model/values.js";

/** One entity's rows, in the order in which they first came. Rows are replaced, never changed. */
export class MemoryTable {
  readonly codec: RowCodec;
  readonly #rows: Map<Id, Row>;

  constructor(codec: RowCodec, rows?: ReadonlyMap<Id, Row>) {
    this.codec = codec;
    this.#rows = new Map(rows);
  }

  get isEmpty(): boolean {
    return this.#rows.size === 0;
  }

  clone(): MemoryTable {
    return new MemoryTable(this.codec, this.#rows);
  }

  /** Checks only the id, since a test may fill in no more of a row than its handler reads. */
  set(row: unknown): void {
    if (!isFields(row))
      throw new SluiceError(`A row of ${this.codec.entity.name} must be an object, not ${show(row)}.`);
    const id = this.codec.normalizeId(row.id);
    this.#rows.set(id, this.#copy({ ...row, id }));
  }

  delete(id: unknown): void {
    this.#rows.delete(this.codec.normalizeId(id));
  }

  /** With the keys and values that it was set with. Undefined for whatever is not an id in the table. */
  written(id: unknown): Row | undefined {
    const row = this.#rows.get(this.codec.id.normalize(id) as Id);
    return row && this.#copy(row);
  }

  allWritten(): Row[] {
    return [...this.#rows.values()].map((row) => this.#copy(row));
  }

  /** As a database would give it back. */
  get(id: unknown): Row | undefined {
    const row = this.#rows.get(this.codec.id.normalize(id) as Id);
    return row && this.#normalize(row);
  }

  all(): Row[] {
    return [...this.#rows.values()].map((row) => this.#normalize(row));
  }

  /** The rows that match any of the queries. */
  find(queries: readonly RowQuery[]): Row[] {
    const tests = queries.map((query) => matcher(this.codec, query));
    return tests.length === 0 ? [] : this.all().filter((row) => tests.some((matches) => matches(row)));
  }

  first(page: FirstRows): Row[] {
    return this.all().filter(filterMatcher(this.codec, page)).sort(rowOrder(this.codec, page)).slice(0, page.count);
  }

  #normalize(row: Row): Row {
    const values = this.codec.fields.map(({ property, normalize }) => {
      const value = row[property] ?? undefined;
      return [property, value === undefined ? undefined : (normalize(value) ?? value)];
    });
    return Object.fromEntries(values);
  }

  #copy(row: Row): Row {
    const copy: Record<string, unknown> = { ...row };
    for (const { property, normalize, copy: isMutable } of this.codec.fields) {
      const value = row[property];
      if (isMutable && value !== undefined && value !== null) copy[property] = normalize(value) ?? value;
    }
    return copy as Row;
  }
}
