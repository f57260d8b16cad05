import type { Column, Table } from "../../project-outline.js";
import type { Json, JsonObject } from "../../../exact-json.js";
import type { Filter, View } from "../view/view.js";
import { type Operator, operatorsFor, problemWith } from "./filters.js";

export type Condition = { readonly column: Column; readonly operator: Operator; readonly value: string };

/** The rows that a view means, and their order. Every name in it is the schema's own, never the URL's. */
export type Selection = {
  readonly table: Table;
  readonly conditions: readonly Condition[];
  readonly sort: { readonly column: Column; readonly descending: boolean } | undefined;
  /** A sentence for each part of the view that does not fit the table and is left out. */
  readonly problems: readonly string[];
};

export function select(table: Table, view: Pick<View, "filters" | "sort">): Selection {
  const checked = view.filters.map((filter) => checkFilter(table, filter));
  const column = table.columns.find(({ name }) => name === view.sort?.column);
  const sort = view.sort && column && isSortable(column) ? { column, descending: view.sort.descending } : undefined;
  const problems = checked.filter((result) => typeof result === "string");
  if (view.sort && !sort) problems.push(`${table.name} cannot be sorted by ${view.sort.column}.`);
  return { table, conditions: checked.filter((result) => typeof result !== "string"), sort, problems };
}

/** The condition, or what is wrong with it. */
export function checkFilter(table: Table, filter: Filter): Condition | string {
  const column = table.columns.find(({ name }) => name === filter.column);
  if (column === undefined) return `${table.name} has no column ${filter.column}.`;
  const operator = operatorsFor(column).find(({ name }) => name === filter.operator);
  if (operator === undefined) return `${column.name} has no filter "${filter.operator}".`;
  const problem = operator.operand === "value" ? problemWith(column, filter.value) : undefined;
  return problem ?? { column, operator, value: operator.operand === "none" ? "" : filter.value };
}

export function filterOf({ column, operator, value }: Condition): Filter {
  return { column: column.name, operator: operator.name, value };
}

export function isSortable({ kind, list }: Column): boolean {
  return kind !== "json" && !list;
}

export function cellOf(row: JsonObject, column: string): Json {
  return row[column] ?? null;
}
