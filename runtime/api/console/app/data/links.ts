import type { Column, ProjectOutline, Referrer } from "../../project-outline.js";
import type { JsonObject } from "../../../exact-json.js";
import { tableView, type View } from "../view/view.js";
import { keyFilters, rowKeyOf } from "./row-key.js";
import { cellOf } from "./selection.js";

/** The row that a relation's value in this row points at. */
export function targetView({ name, target, chainKey }: Column, row: JsonObject): View | undefined {
  if (target === undefined || cellOf(row, name) === null) return undefined;
  const key = rowKeyOf({ key: name, chainKey }, row);
  return { ...tableView(target), filters: keyFilters({ key: "id", chainKey }, key), row: key };
}

/** The rows that point at this one. */
export function referrersView({ table, column, chainKey }: Referrer, row: JsonObject): View {
  return {
    ...tableView(table),
    filters: keyFilters({ key: column, chainKey }, rowKeyOf({ key: "id", chainKey }, row)),
  };
}

/** With no name in the URL, it is the first. */
export function findTable(project: ProjectOutline, view: View): ProjectOutline["tables"][number] | undefined {
  return view.table === undefined ? project.tables[0] : project.tables.find(({ name }) => name === view.table);
}
