import { scalars } from "./scalars.js";
import type { Field, Schema } from "./schema.js";

/** A column's type, or its elements' if the field is a list. */
export type ElementType =
  | { readonly kind: "built-in"; readonly sql: string; readonly graphql: string }
  /** A type of ours, in the same PostgreSQL schema as the tables. */
  | { readonly kind: "enum"; readonly name: string; readonly graphql: string };

type ColumnRules = Pick<Schema, "numericListsAsText" | "floatsAsNumeric">;

export function elementType({ type, list }: Field, schema: ColumnRules): ElementType {
  if (type.kind === "enum") return { kind: "enum", name: type.enum.typeName, graphql: type.enum.typeName };
  const { column, graphql } = scalars[type.scalar === "Float" && schema.floatsAsNumeric ? "BigDecimal" : type.scalar];
  if (type.precision !== undefined) {
    return { kind: "built-in", sql: `${column}(${type.precision},${type.scale ?? 0})`, graphql };
  }
  if (list && column === "numeric" && schema.numericListsAsText) {
    return { kind: "built-in", sql: scalars.String.column, graphql: scalars.String.graphql };
  }
  return { kind: "built-in", sql: column, graphql };
}
