import { type RawBuilder, sql } from "kysely";
import { arrayLiteral, scalarOf } from "../model/field-codec.js";
import type { RowCodec } from "../model/row-codec.js";
import type { FirstRows, Row, RowFilter } from "../model/row.js";
import type { Field } from "../model/schema.js";
import { columnType, type Layout } from "./column-types.js";
import { asText, rowDecoder, type StoredRow } from "./stored-rows.js";
import type { Queries } from "./transaction.js";

type Asked = { readonly page: FirstRows; readonly place: number };

/** No field's name starts with two underscores. */
const PLACE = "__place";

/** Reads the first rows of many sorted queries on one table, in one statement. */
export class PageReader {
  readonly #layout: Layout;
  readonly #codec: RowCodec;
  readonly #chainId: number | undefined;

  constructor(layout: Layout, codec: RowCodec, chainId: number | undefined) {
    this.#layout = layout;
    this.#codec = codec;
    this.#chainId = chainId;
  }

  async load(db: Queries, pages: readonly FirstRows[]): Promise<Row[][]> {
    const shapes = new Map<string, Asked[]>();
    pages.forEach((page, place) => {
      const filters = page.filters.map((one) => [one.property, one.negated, one.values.includes(undefined)]);
      const shape = JSON.stringify([filters, page.orderBy, page.descending]);
      const group = shapes.get(shape);
      if (group === undefined) shapes.set(shape, [{ page, place }]);
      else group.push({ page, place });
    });
    const branches = [...shapes.values()].flatMap((group) => (group[0] ? this.#select(group[0].page, group) : []));
    const { rows } = await sql<StoredRow>`${sql.join(branches, sql` union all `)}`.execute(db);
    const [answers, decode] = [pages.map((): Row[] => []), rowDecoder(this.#codec.entity)];
    for (const row of rows) answers[Number(row[PLACE])]?.push(decode(row));
    return answers;
  }

  /** For queries that differ from `shape` only in their values and counts. */
  #select(shape: FirstRows, group: readonly Asked[]): RawBuilder<unknown> {
    const { table, fields, chainColumn } = this.#codec.entity;
    const list = (cell: (asked: Asked) => string): string => arrayLiteral(group.map(cell));
    const arrays = [
      sql`${list(({ place }) => String(place))}::text[]`,
      sql`${list(({ page }) => String(page.count))}::bigint[]`,
      ...shape.filters.map(({ property }, i) => {
        const { encode } = this.#codec.field(property);
        const cells = ({ page }: Asked): string[] =>
          (page.filters[i]?.values ?? []).filter((value) => value !== undefined).map((value) => encode(value));
        return sql`${list((asked) => arrayLiteral(cells(asked)))}::text[]`;
      }),
    ];
    const names = ["place", "count", ...shape.filters.map((_, i) => `values${i}`)].map((name) => sql.id(name));
    const tests = shape.filters.map((filter, i) => this.#test(filter, sql.id("asked", `values${i}`)));
    if (chainColumn !== undefined) tests.push(sql`${sql.id("stored", chainColumn)} = ${sql.lit(this.#chainId)}`);
    const order = [...new Set([shape.orderBy, "id"])].map((property) => {
      const { field } = this.#codec.field(property);
      const collation = field.type.kind === "scalar" && scalarOf(field.type).column === "text" ? 'collate "C"' : "";
      return sql`${sql.id("stored", field.column)} ${sql.raw(collation)} ${sql.raw(shape.descending ? "desc" : "asc")}`;
    });
    return sql`select asked.place as ${sql.id(PLACE)}, ${sql.join(fields.map(asText))}
      from unnest(${sql.join(arrays)}) as asked (${sql.join(names)}), lateral (
        select * from ${sql.id(this.#layout.schemaName, table)} as stored
        where ${sql.join([sql`true`, ...tests], sql` and `)} order by ${sql.join(order)} limit asked.count
      ) as stored`;
  }

  #test({ property, values, negated }: RowFilter, asked: RawBuilder<unknown>): RawBuilder<unknown> {
    const { field } = this.#codec.field(property);
    const column = sql.id("stored", field.column);
    const orNull = values.includes(undefined) ? sql`or ${column} is null` : sql``;
    const isAmong = sql`(${column} = any(${asked}::${this.#valueType(field)}[]) ${orNull})`;
    return negated ? sql`${isAmong} is not true` : isAmong;
  }

  /** Without the column's precision, which would round or refuse the value that is asked for. */
  #valueType(field: Field): RawBuilder<unknown> {
    return field.type.kind === "enum" ? columnType(this.#layout, field) : sql.raw(scalarOf(field.type).column);
  }
}
