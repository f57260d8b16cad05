import { type RawBuilder, sql } from "kysely";
import { arrayLiteral, scalarOf } from "../model/field-codec.js";
import type { RowCodec } from "../model/row-codec.js";
import type { Condition, Id, Operator, Row, RowQuery } from "../model/row.js";
import type { Field } from "../model/schema.js";
import { columnType, type Layout } from "./column-types.js";
import { asText, rowDecoder, type StoredRow } from "./stored-rows.js";
import type { Queries } from "./transaction.js";

const operators: Readonly<Record<Operator, string>> = { eq: "=", gt: ">", gte: ">=", lt: "<", lte: "<=" };

/** Reads one entity's table. */
export class TableReader {
  readonly #layout: Layout;
  readonly #codec: RowCodec;
  readonly #select: RawBuilder<unknown>;
  readonly #ofChain: RawBuilder<unknown>;
  readonly #decode: (stored: StoredRow) => Row;

  constructor(layout: Layout, codec: RowCodec, chainId?: number) {
    const { table, fields, chainColumn } = codec.entity;
    this.#layout = layout;
    this.#codec = codec;
    this.#select = sql`select ${sql.join(fields.map(asText))} from ${sql.id(layout.schemaName, table)} as stored`;
    this.#ofChain = chainColumn === undefined ? sql`` : sql`and ${sql.id("stored", chainColumn)} = ${sql.lit(chainId)}`;
    this.#decode = rowDecoder(codec.entity);
  }

  /** One statement, with a branch for the ids and one for each shape of query. */
  async load(db: Queries, ids: readonly Id[], queries: readonly RowQuery[]): Promise<Row[]> {
    const conditions = byShape(queries).map((sameShape) => this.#matchesAny(sameShape));
    if (ids.length > 0) {
      const { id } = this.#codec;
      const values = arrayLiteral(ids.map((value) => id.encode(value)));
      conditions.push(sql`stored.id = any(${values}::${this.#valueType(id.field)}[])`);
    }
    const branches = conditions.map((condition) => sql`${this.#select} where ${condition} ${this.#ofChain}`);
    const { rows } = await sql<StoredRow>`${sql.join(branches, sql` union all `)}`.execute(db);
    return rows.map((row) => this.#decode(row));
  }

  #matchesAny(queries: readonly RowQuery[]): RawBuilder<unknown> {
    const shape = queries[0] ?? [];
    const arrays = shape.map(({ property }, position) => {
      const { encode } = this.#codec.field(property);
      const values = queries.map((query) => query[position]?.value);
      return sql`${arrayLiteral(values.map((value) => (value === undefined ? null : encode(value))))}::text[]`;
    });
    const names = shape.map((_, position) => sql.id(`value${position}`));
    const tests = shape.map((condition, position) => this.#test(condition, sql.id("asked", `value${position}`)));
    return sql`exists (select from unnest(${sql.join(arrays)}) as asked (${sql.join(names)})
      where ${sql.join(tests, sql` and `)})`;
  }

  #test({ property, operator, value }: Condition, asked: RawBuilder<unknown>): RawBuilder<unknown> {
    const { field } = this.#codec.field(property);
    const column = sql.id("stored", field.column);
    if (value === undefined) return sql`${column} is null`;
    const isText = field.type.kind === "scalar" && scalarOf(field.type).column === "text";
    const collation = isText && operator !== "eq" ? sql`collate "C"` : sql``;
    return sql`${column} ${sql.raw(operators[operator])} ${asked}::${this.#valueType(field)} ${collation}`;
  }

  /** Without the column's precision, which would round or refuse the value that is asked for. */
  #valueType(field: Field): RawBuilder<unknown> {
    if (field.list || field.type.kind === "enum") return columnType(this.#layout, field);
    return sql.raw(scalarOf(field.type).column);
  }
}

/** Groups the queries that differ only in their values. */
function byShape(queries: readonly RowQuery[]): RowQuery[][] {
  const groups = new Map<string, RowQuery[]>();
  for (const query of queries) {
    const shape = query.map(({ property, operator, value }) => `${property} ${operator} ${value === undefined}`).join();
    const group = groups.get(shape);
    if (group === undefined) groups.set(shape, [query]);
    else group.push(query);
  }
  return [...groups.values()];
}
