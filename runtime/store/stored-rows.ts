import { type RawBuilder, sql } from "kysely";
import { scalarOf } from "../model/field-codec.js";
import type { Row } from "../model/row.js";
import type { Entity, Field } from "../model/schema.js";

/** By column, as `asText` selects them. */
export type StoredRow = Record<string, string | string[] | null>;

/** Selects a column of the table named `stored`, as text that no setting of the server changes. */
export function asText({ column, type, list }: Field): RawBuilder<unknown> {
  const [stored, name] = [sql.id("stored", column), sql.id(column)];
  const { readAs } = scalarOf(type);
  if (readAs === undefined) return sql`${stored}::${list ? sql`text[]` : sql`text`} as ${name}`;
  const read = (value: RawBuilder<unknown>): RawBuilder<unknown> =>
    sql`${sql.raw(readAs[0])}${value}${sql.raw(readAs[1])}`;
  if (!list) return sql`${read(stored)} as ${name}`;
  return sql`case when ${stored} is not null then array(
    select ${read(sql`items.item`)} from unnest(${stored}) with ordinality as items (item, place) order by items.place
  ) end as ${name}`;
}

export function rowDecoder({ fields }: Entity): (stored: StoredRow) => Row {
  const decoders = fields.map(({ property, column, type }) => ({ property, column, scalar: scalarOf(type) }));
  return (stored) => {
    const row: Record<string, unknown> = {};
    for (const { property, column, scalar } of decoders) {
      const cell = stored[column];
      row[property] = typeof cell === "string" ? scalar.decode(cell) : cell?.map((item) => scalar.decode(item));
    }
    return row as Row;
  };
}
