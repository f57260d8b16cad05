import { HISTORY_COLUMNS, VERSION_COLUMN } from "../../../../model/history-columns.js";
import { isList, isObject, type Json, type JsonObject, printJson } from "../../../exact-json.js";
import { keyColumns, rowKeyOf } from "./row-key.js";
import { cellOf, type Selection } from "./selection.js";

export type Range = {
  readonly limit: number;
  readonly offset?: number;
  /** Only the rows that sort after this one. */
  readonly after?: JsonObject | undefined;
};

/** Written for people too: "Open as query" shows it. */
export function rowsQuery(selection: Selection, { limit, offset = 0, after }: Range): string {
  const { table } = selection;
  const where = whereOf(selection, after && beyond(selection, after));
  const args = [
    ...(where === undefined ? [] : [`where: ${where}`]),
    `order_by: ${orderOf(selection)}`,
    `limit: ${limit}`,
    ...(offset === 0 ? [] : [`offset: ${offset}`]),
  ];
  const lines = (items: readonly string[]): string => items.map((item) => `    ${item}\n`).join("");
  const fields = lines(table.columns.map(({ name }) => name));
  return `query ${table.name}Rows {\n  ${table.name}(\n${lines(args)}  ) {\n${fields}  }\n}\n`;
}

export function countQuery(selection: Selection): string {
  const where = whereOf(selection);
  return `{ ${selection.table.name}_aggregate${where === undefined ? "" : `(where: ${where})`} { aggregate { count } } }`;
}

/** The versions of the selected rows, newest first. */
export function versionsQuery(history: string, selection: Selection, { limit, offset = 0 }: Range): string {
  const fields = [...selection.table.columns, ...HISTORY_COLUMNS].map(({ name }) => name).join(" ");
  const order = `order_by: {${VERSION_COLUMN}: desc}`;
  return `{ ${history}(where: ${whereOf(selection) ?? "{}"}, ${order}, limit: ${limit}, offset: ${offset}) { ${fields} } }`;
}

export function rowsIn(answer: Json | undefined): readonly JsonObject[] {
  return isList(answer) ? answer.filter(isObject) : [];
}

export function countIn(answer: Json | undefined): number | undefined {
  const count = isObject(answer) && isObject(answer.aggregate) ? answer.aggregate.count : undefined;
  return typeof count === "number" ? count : undefined;
}

function whereOf({ conditions }: Selection, extra?: JsonObject): string | undefined {
  const terms = conditions.map(({ column, operator, value }): JsonObject => ({
    [column.name]: operator.comparison(column, value),
  }));
  const [first, ...others] = extra ? [...terms, extra] : terms;
  return first && printValue(others.length === 0 ? first : { _and: [first, ...others] });
}

/** The key breaks ties, so that pages neither overlap nor leave gaps. Nulls come last in both directions. */
function orderOf({ table, sort }: Selection): string {
  const byKey = keyColumns(table)
    .map((key) => `{${key}: ${sort?.descending ? "desc" : "asc"}}`)
    .join(", ");
  if (sort === undefined || sort.column.name === table.key) return table.chainKey === undefined ? byKey : `[${byKey}]`;
  const descending = sort.column.nullable ? "desc_nulls_last" : "desc";
  return `[{${sort.column.name}: ${sort.descending ? descending : "asc"}}, ${byKey}]`;
}

function beyond({ table, sort }: Selection, row: JsonObject): JsonObject {
  const further = sort?.descending ? "_lt" : "_gt";
  const compare = (key: string, operator: string): JsonObject => ({ [key]: { [operator]: cellOf(row, key) } });
  const { key, chainKey } = table;
  const byKey =
    chainKey === undefined
      ? compare(key, further)
      : { _or: [compare(key, further), { ...compare(key, "_eq"), ...compare(chainKey, further) }] };
  if (sort === undefined || sort.column.name === table.key) return byKey;
  const { name, nullable } = sort.column;
  const value = cellOf(row, name);
  const isNull = { [name]: { _is_null: true } };
  if (value === null) return { ...isNull, ...byKey };
  return {
    _or: [{ [name]: { [further]: value } }, { [name]: { _eq: value }, ...byKey }, ...(nullable ? [isNull] : [])],
  };
}

/** A GraphQL literal. Keys are names from the schema, and a JSON string is a GraphQL string. */
function printValue(value: Json): string {
  if (isList(value)) return `[${value.map(printValue).join(", ")}]`;
  if (!isObject(value)) return printJson(value);
  const fields = Object.entries(value).map(([name, item]) => `${name}: ${printValue(item)}`);
  return `{${fields.join(", ")}}`;
}

export function keyOf(selection: Pick<Selection, "table">, row: JsonObject): string {
  return rowKeyOf(selection.table, row);
}
