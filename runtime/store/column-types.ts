import { type RawBuilder, sql } from "kysely";
import { elementType } from "../model/columns.js";
import type { Field, Schema } from "../model/schema.js";

/** Where a project's tables are. */
export type Layout = { readonly schemaName: string; readonly schema: Schema };

export function columnType({ schemaName, schema }: Layout, field: Field): RawBuilder<unknown> {
  const element = elementType(field, schema);
  const type = element.kind === "enum" ? sql.id(schemaName, element.name) : sql.raw(element.sql);
  return field.list ? sql`${type}[]` : type;
}
