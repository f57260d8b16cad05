import type { Column } from "../catalog.js";
import { isOf, traitsOf } from "./column-types.js";
import type { RoleTable } from "./role-tables.js";
import type { Row } from "./statement.js";

export type AggregateFunction = {
  readonly name: string;
  readonly columns: readonly Column[];
  /** Its result is typed as the column. The others' are typed `Float`. */
  readonly keepsType: boolean;
};

const STATISTICS = ["avg", "stddev", "stddev_pop", "stddev_samp", "var_pop", "var_samp", "variance"];

/** The functions, other than `count`, that fit at least one of the table's columns. */
export function aggregateFunctions({ columns }: RoleTable): AggregateFunction[] {
  const numeric = columns.filter((column) => isOf(column, "integer", "decimal"));
  const ordered = columns.filter(
    ({ type }) => type.array || !["boolean", "json", "opaque"].includes(traitsOf(type).family),
  );
  return [
    { name: "sum", columns: numeric, keepsType: true },
    ...STATISTICS.map((name) => ({ name, columns: numeric, keepsType: false })),
    ...["max", "min"].map((name) => ({ name, columns: ordered, keepsType: true })),
  ].filter((candidate) => candidate.columns.length > 0);
}

export function countSql(row: Row, columns: readonly Column[], distinct: boolean): string {
  if (columns.length === 0) return "count(*)";
  return `count(${distinct ? "distinct " : ""}(${columns.map((column) => row.column(column)).join(", ")}))`;
}
