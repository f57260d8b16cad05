import { type JsonObject, plainText } from "../../../exact-json.js";
import type { Table } from "../../project-outline.js";
import type { Filter } from "../view/view.js";
import { cellOf } from "./selection.js";

type Keyed = Pick<Table, "key" | "chainKey">;

export function keyColumns({ key, chainKey }: Keyed): string[] {
  return chainKey === undefined ? [key] : [key, chainKey];
}

/** `id`, or `id@chain` in a table with rows per chain. */
export function rowKeyOf(table: Keyed, row: JsonObject): string {
  return keyColumns(table)
    .map((column) => plainText(cellOf(row, column)))
    .join("@");
}

export function keyFilters(table: Keyed, rowKey: string): Filter[] {
  const values = table.chainKey === undefined ? [rowKey] : rowKey.split(/@(?=[^@]*$)/);
  return keyColumns(table).map((column, i) => ({ column, operator: "eq", value: values[i] ?? "" }));
}
