import type { ObjectTypeDefinitionNode } from "graphql/language/ast.js";
import { HISTORY_COLUMNS } from "../../../runtime/model/history-columns.js";
import { atFunction, historyTable } from "../../../runtime/model/history.js";
import { generatedFrom, MAX_NAME_BYTES, type TypeName } from "./check-names.js";
import type { SchemaContext } from "./schema-context.js";

/** The names that `save_full_history` adds must be free, and short enough. */
export function checkHistoryNames(
  entities: readonly ObjectTypeDefinitionNode[],
  types: readonly TypeName[],
  context: SchemaContext,
): void {
  const tables = types.filter(({ kind }) => kind === "entity").map(({ stored }) => ({ table: stored }));
  const added = new Set(tables.flatMap((one) => [historyTable(one), atFunction(one), `${atFunction(one)}_args`]));
  for (const { kind, node, stored } of types) {
    if (added.has(stored) || generatedFrom(stored, added) !== undefined) {
      context.error(
        node,
        `An ${kind} cannot be named "${node.value}": save_full_history needs that name.`,
        "Rename it.",
      );
    }
    const name = historyTable({ table: stored });
    if (kind === "entity" && stored.length <= MAX_NAME_BYTES && name.length > MAX_NAME_BYTES) {
      const message = `save_full_history needs a table "${name}", and PostgreSQL allows ${MAX_NAME_BYTES} bytes.`;
      context.error(node, message, "Shorten the entity's name.");
    }
  }
  for (const { name } of entities.flatMap(({ fields = [] }) => fields)) {
    if (!HISTORY_COLUMNS.some((column) => column.name === name.value)) continue;
    context.error(name, `A field cannot be named "${name.value}": save_full_history needs that name.`, "Rename it.");
  }
}
