import type { Column, ProjectOutline, Referrer } from "../../project-outline.js";
import { type Json, plainText } from "../../../exact-json.js";
import { tableView, type View } from "../view/view.js";

/** The row that a relation's value points at. */
export function targetView({ target }: Column, value: Json): View | undefined {
  if (target === undefined || value === null) return undefined;
  const key = plainText(value);
  return { ...tableView(target), filters: [{ column: "id", operator: "eq", value: key }], row: key };
}

/** The rows that point at the one with this key. */
export function referrersView({ table, column }: Referrer, key: string): View {
  return { ...tableView(table), filters: [{ column, operator: "eq", value: key }] };
}

/** With no name in the URL, it is the first. */
export function findTable(project: ProjectOutline, view: View): ProjectOutline["tables"][number] | undefined {
  return view.table === undefined ? project.tables[0] : project.tables.find(({ name }) => name === view.table);
}
