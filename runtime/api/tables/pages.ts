import type { Column } from "../catalog.js";
import { ExactNumber } from "../graphql/request-json.js";
import { countInput, listInput, mismatch, orNull, readArgument, required, toInteger } from "../graphql/inputs.js";
import { type Input, type InputField, scalarType, type Selected } from "../graphql/types.js";
import { columnList } from "./column-types.js";
import { filterInput } from "./filters.js";
import { orderingInput, type SortKey } from "./orderings.js";
import { perTable, type RoleTable } from "./role-tables.js";
import { allOf, type Row, type RowSql } from "./statement.js";

/** Which rows of a table a list holds. */
export type Page = {
  readonly where: RowSql | undefined;
  readonly orderBy: readonly SortKey[];
  readonly distinctOn: readonly Column[];
  readonly limit: number | undefined;
  readonly offset: bigint | undefined;
};

/** A table that has been opened, and what ties it to the row above, if there is one. */
export type Source = { readonly row: Row; readonly join?: string };

/** It is in the error that a list past the row limit raises. */
export const ROW_LIMIT_MARK = "sluice-row-limit";

const offsetInput: Input<bigint> = {
  type: scalarType("Int"),
  read(value, at) {
    const text = value instanceof ExactNumber ? value.text : value;
    const offset = typeof text === "string" ? toInteger(text, 64) : undefined;
    if (offset !== undefined) return offset;
    throw mismatch("a 32-bit integer, or a 64-bit integer represented as a string", "Int", value, at);
  },
};

export const pageArguments = perTable((table) => ({
  distinctOn: { name: "distinct_on", description: "distinct select on columns", input: orNull(columnList(table)) },
  limit: { name: "limit", description: "limit the number of rows returned", input: orNull(countInput) },
  offset: { name: "offset", description: "skip the first n rows. Use only with order_by", input: orNull(offsetInput) },
  orderBy: {
    name: "order_by",
    description: "sort the rows by one or more columns",
    input: orNull(listInput(required(orderingInput(table)))),
  },
  where: { name: "where", description: "filter the rows returned", input: orNull(filterInput(table)) },
}));

export function listArguments(table: RoleTable): InputField<unknown>[] {
  const { distinctOn, ...others } = pageArguments(table);
  return [...(table.columns.length > 0 ? [distinctOn] : []), ...Object.values(others)];
}

export function readPage(table: RoleTable, selected: Selected): Page {
  const args = pageArguments(table);
  const where = readArgument(args.where, selected);
  const orderBy = readArgument(args.orderBy, selected)?.flat() ?? [];
  const distinctOn = [...new Set(readArgument(args.distinctOn, selected))];
  const leading = orderBy.slice(0, distinctOn.length).map((key) => key.column);
  if (orderBy.length > 0 && !distinctOn.every((column) => leading.includes(column))) {
    throw selected.at.to("args").error('"distinct_on" columns must match initial "order_by" columns');
  }
  const limit = readArgument(args.limit, selected);
  return { where, orderBy, distinctOn, limit, offset: readArgument(args.offset, selected) };
}

/** False if the page is every row that passes its filter, so that their order does not decide which are in it. */
export function isSlice({ distinctOn, limit, offset }: Page): boolean {
  return distinctOn.length > 0 || limit !== undefined || offset !== undefined;
}

/** A `select` of the page's rows. */
export function pageSql({ row, join }: Source, page: Page): string {
  const { statement } = row;
  const conditions = [...(join === undefined ? [] : [join]), ...(page.where ? [page.where(row)] : [])];
  let sql = "select ";
  if (page.distinctOn.length > 0) sql += `distinct on (${page.distinctOn.map((key) => row.column(key)).join(", ")}) `;
  sql += `* from ${row.from}`;
  if (conditions.length > 0) sql += ` where ${allOf(conditions)}`;
  if (page.orderBy.length > 0) {
    sql += ` order by ${page.orderBy.map((key) => `${key.expression(row)} ${key.direction}`).join(", ")}`;
  }
  if (page.limit !== undefined) sql += ` limit ${statement.bind(String(page.limit), "bigint")}`;
  if (page.offset !== undefined) sql += ` offset ${statement.bind(String(page.offset), "bigint")}`;
  return sql;
}

/** The most rows to read for a list: within the role's limit, and at most one past the server's. */
export function listLimit({ table, statement }: Row, asked: number | undefined): number {
  return Math.min(asked ?? Infinity, table.limit ?? Infinity, statement.limits.rows + 1);
}

/**
 * The JSON array of up to `limit` rows, as an aggregate. Its input is a subquery with a limit and nothing joined to
 * it, which PostgreSQL reads in order.
 */
export function arraySql(row: Row, item: RowSql, limit: number): string {
  const { rows } = row.statement.limits;
  // Plain SQL cannot raise an error, but a cast that fails ends the statement as surely.
  const guard =
    limit > rows ? `, case when count(*) > ${rows} then concat('${ROW_LIMIT_MARK}', count(*))::int end` : "";
  return `concat('[', string_agg(${item(row)}, ','), ']'${guard})`;
}

export function listSql(source: Source, page: Page, item: RowSql): string {
  const { row } = source;
  const limit = listLimit(row, page.limit);
  return `(select ${arraySql(row, item, limit)} from (${pageSql(source, { ...page, limit })}) ${row.alias})`;
}
