import { type RawBuilder, sql } from "kysely";
import { arrayLiteral, scalarOf } from "../model/field-codec.js";
import { type Cells, encodeCell, type RowCodec } from "../model/row-codec.js";
import type { Row } from "../model/row.js";
import { columnType, type Layout } from "./column-types.js";
import { type ColumnReader, copyRows, type Target } from "./copy-rows.js";
import { UNIQUE_VIOLATION } from "./sql-states.js";
import type { EntityChanges } from "./store.js";
import { attempt, type Queries, type Transaction } from "./transaction.js";

type Column<R> = ColumnReader<R> & { readonly type: RawBuilder<unknown> };

/** Below this, `COPY` saves less than its extra round trips cost. */
const MIN_COPY_ROWS = 200;
/** From here on, going through the key's index in its order saves a quarter of an upsert's time. */
const MIN_SORTED_ROWS = 1_000;
/** One statement's values stay far below the longest string that V8 and PostgreSQL take. */
const MAX_STATEMENT_CHARACTERS = 4_000_000;

/** Writes one entity's table, or one chain's rows in it. */
export class TableWriter {
  readonly #codec: RowCodec;
  readonly #target: Target;
  readonly #table: RawBuilder<unknown>;
  readonly #columns: readonly Column<Row>[];
  /** Empty unless the entity has rows per chain. */
  readonly #chain: readonly Column<unknown>[];
  readonly #key: readonly string[];
  readonly #byId: RawBuilder<unknown>;
  /** Set once rows that looked new were not. Trying `COPY` again would mostly write them twice. */
  #overwrites = false;

  constructor(layout: Layout, codec: RowCodec, chainId?: number) {
    const { chainColumn } = codec.entity;
    this.#codec = codec;
    this.#target = { schemaName: layout.schemaName, table: codec.entity.table };
    this.#table = sql.id(layout.schemaName, codec.entity.table);
    this.#chain =
      chainColumn === undefined ? [] : [{ name: chainColumn, type: sql`bigint`, cell: () => String(chainId) }];
    this.#key = ["id", ...this.#chain.map(({ name }) => name)];
    this.#byId = scalarOf(codec.id.field.type).column === "text" ? sql`order by id collate "C"` : sql`order by id`;
    const own = codec.fields.map((field): Column<Row> => ({
      name: field.field.column,
      type: columnType(layout, field.field),
      cell: (row) => encodeCell(field, row),
    }));
    this.#columns = [...own, ...this.#chain];
  }

  async write(transaction: Transaction, { inserts, updates, patches, deletes }: EntityChanges): Promise<void> {
    const ids = deletes.map((id) => this.#codec.id.encode(id));
    await this.delete(transaction.db, ids);
    const copied = await this.#copy(transaction, inserts);
    await this.#upsert(transaction.db, this.#columns, copied ? updates : updates.concat(lastOfEach(inserts)));
    await this.writeCells(transaction.db, patches);
  }

  async delete(db: Queries, ids: readonly string[]): Promise<void> {
    for (const values of unnested(
      this.#cellColumns(["id"]),
      ids.map((id) => ({ id })),
    )) {
      await sql`delete from ${this.#table} where (${this.#keyOf()}) in (select * from ${values})`.execute(db);
    }
  }

  /** Whole rows are upserted. Partial ones change their own columns, if the row is there. */
  async writeCells(db: Queries, rows: readonly Cells[]): Promise<void> {
    const groups = new Map<string, { columns: Column<Cells>[]; rows: Cells[] }>();
    for (const row of rows) {
      const key = Object.keys(row).join();
      const group = groups.get(key) ?? { columns: this.#cellColumns(Object.keys(row)), rows: [] };
      groups.set(key, group);
      group.rows.push(row);
    }
    for (const group of groups.values()) {
      if (group.columns.length === this.#columns.length) await this.#upsert(db, group.columns, group.rows);
      else if (group.columns.length > this.#key.length) await this.#update(db, group.columns, group.rows);
    }
  }

  /** `COPY` is twice as fast as an upsert, and the table's key tells us for free if a row was not new after all. */
  async #copy(transaction: Transaction, rows: readonly Row[]): Promise<boolean> {
    if (this.#overwrites || rows.length < MIN_COPY_ROWS) return false;
    const copy = (): Promise<void> => copyRows(transaction, this.#target, this.#columns, rows);
    this.#overwrites = !(await attempt(transaction, UNIQUE_VIOLATION, copy));
    return !this.#overwrites;
  }

  async #upsert<R>(db: Queries, columns: readonly Column<R>[], rows: readonly R[]): Promise<void> {
    const names = sql.join(columns.map(({ name }) => sql.id(name)));
    const action =
      columns.length > this.#key.length ? sql`update set ${this.#assignments(columns, "excluded")}` : sql`nothing`;
    const order = rows.length < MIN_SORTED_ROWS ? sql`` : this.#byId;
    for (const values of unnested(columns, rows)) {
      // The alias keeps an entity named "excluded" apart from the row of that name.
      await sql`insert into ${this.#table} as stored (${names}) select * from ${values} ${order}
        on conflict (${this.#keyOf()}) do ${action}`.execute(db);
    }
  }

  async #update(db: Queries, columns: readonly Column<Cells>[], rows: readonly Cells[]): Promise<void> {
    for (const values of unnested(columns, rows)) {
      await sql`update ${this.#table} as stored set ${this.#assignments(columns, "given")}
        from ${values} where (${this.#keyOf("stored")}) = (${this.#keyOf("given")})`.execute(db);
    }
  }

  #cellColumns(names: readonly string[]): Column<Cells>[] {
    return this.#columns
      .filter(({ name }) => names.includes(name))
      .map(({ name, type }): Column<Cells> => ({ name, type, cell: (row) => row[name] ?? null }))
      .concat(this.#chain);
  }

  #keyOf(...table: string[]): RawBuilder<unknown> {
    return sql.join(this.#key.map((name) => sql.id(...table, name)));
  }

  #assignments(columns: readonly { name: string }[], from: string): RawBuilder<unknown> {
    const changing = columns.filter(({ name }) => !this.#key.includes(name));
    return sql.join(changing.map(({ name }) => sql`${sql.id(name)} = ${sql.id(from, name)}`));
  }
}

function lastOfEach(rows: readonly Row[]): Row[] {
  return [...new Map(rows.map((row) => [row.id, row])).values()];
}

/** The rows as typed tables named `given`, with one parameter a column however many rows there are. */
function* unnested<R>(columns: readonly Column<R>[], rows: readonly R[]): Generator<RawBuilder<unknown>> {
  const names = sql.join(columns.map(({ name }) => sql.id(name)));
  const casts = sql.join(columns.map(({ name, type }) => sql`${sql.id(name)}::${type} as ${sql.id(name)}`));
  for (let next = 0; next < rows.length;) {
    const lists = columns.map((column) => ({ column, cells: [] as (string | null)[] }));
    for (let characters = 0; next < rows.length && characters < MAX_STATEMENT_CHARACTERS; next++) {
      for (const { column, cells } of lists) {
        const cell = column.cell(rows[next] as R);
        characters += cell?.length ?? 0;
        cells.push(cell);
      }
    }
    const arrays = sql.join(lists.map(({ cells }) => sql`${arrayLiteral(cells)}::text[]`));
    yield sql`(select ${casts} from unnest(${arrays}) as cells (${names})) as given`;
  }
}
