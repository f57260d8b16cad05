import type { Column } from "../catalog.js";
import { mapInput, orNull, readArgument, stringInput } from "../graphql/inputs.js";
import { selectFields } from "../graphql/select-fields.js";
import {
  type Described,
  type Field,
  listOf,
  nonNull,
  type ObjectType,
  objectType,
  type Type,
} from "../graphql/types.js";
import { aggregateFieldsType, planObject } from "./aggregates.js";
import { columnInput, columnJson, isOf } from "./column-types.js";
import { parseJsonPath } from "./json-path.js";
import {
  arraySql,
  isSlice,
  listArguments,
  listLimit,
  listSql,
  type Page,
  pageSql,
  readPage,
  type Source,
} from "./pages.js";
import { type Link, perTable, type RoleTable } from "./role-tables.js";
import { arrayText, jsonConstant, jsonObject, type Row, type RowSql } from "./statement.js";

export const LIST_LINK = "An array relationship";
export const AGGREGATE_LINK = "An aggregate relationship";

/** `T`. */
export const rowType: (table: RoleTable) => ObjectType<RowSql> = perTable((table) =>
  objectType(
    { name: table.name, description: table.description ?? `columns and relationships of ${table.label}` },
    () => [...table.columns.map(columnField), ...table.links.flatMap(linkFields)],
  ),
);

export function rowsType(table: RoleTable): Type {
  return nonNull(listOf(nonNull(rowType(table))));
}

const pathArgument = {
  name: "path",
  description: "JSON select path",
  input: orNull(
    mapInput(stringInput, (path, at) => {
      const steps = parseJsonPath(path);
      if (steps === undefined) throw at.error(`parse json path error: ${path}`);
      return steps;
    }),
  ),
};

function columnField(column: Column): Field<RowSql> {
  const { type } = columnInput(column.type);
  return {
    name: column.apiName,
    description: column.description,
    type: column.nullable ? type : nonNull(type),
    args: isOf(column, "json") ? [pathArgument] : [],
    plan(selected) {
      const steps = readArgument(pathArgument, selected);
      return (row) => {
        const part = steps ? ` #> ${row.statement.bind(arrayText(steps), "text[]")}` : "";
        return columnJson(column.type, row.column(column) + part);
      };
    },
  };
}

function linkFields(link: Link): Field<RowSql>[] {
  const { name, description, remote } = link;
  const follow = (parent: Row): Source => parent.follow(link);
  if (link.kind === "array") {
    const list = listField(remote, { name, description: description ?? LIST_LINK }, follow);
    const about = { name: `${name}_aggregate`, description: description ?? AGGREGATE_LINK };
    return remote.allowAggregations ? [list, aggregateField(remote, about, follow)] : [list];
  }
  const object: Field<RowSql> = {
    name,
    description: description ?? "An object relationship",
    type: link.required ? nonNull(rowType(remote)) : rowType(remote),
    plan(selected) {
      const item = planObject(rowType(remote), selected);
      return (parent) => {
        const { row, join } = parent.follow(link);
        return oneRowSql(row, join, item);
      };
    },
  };
  return [object];
}

export function oneRowSql(row: Row, condition: string, item: RowSql): string {
  return `coalesce((select ${item(row)} from ${row.from} where ${condition} limit 1), 'null')`;
}

/** A list of rows, at the root or under a row. `open` starts to read the table there. */
export function listField<Context>(
  table: RoleTable,
  about: Described,
  open: (context: Context) => Source,
): Field<(context: Context) => string> {
  return {
    ...about,
    type: rowsType(table),
    args: listArguments(table),
    plan(selected) {
      const page = readPage(table, selected);
      const item = planObject(rowType(table), selected);
      return (context) => listSql(open(context), page, item);
    },
  };
}

/** The rows under a `T_aggregate`, as its two fields read them. */
type Aggregated = { aggregate(fields: RowSql): string; nodes(item: RowSql): string };

const aggregateType = perTable((table) =>
  objectType<(rows: Aggregated) => string>(
    { name: `${table.name}_aggregate`, description: `aggregated selection of ${table.label}` },
    () => [
      {
        name: "aggregate",
        type: aggregateFieldsType(table),
        plan(selected) {
          const fields = planObject(aggregateFieldsType(table), selected);
          return (rows) => rows.aggregate(fields);
        },
      },
      {
        name: "nodes",
        type: rowsType(table),
        plan(selected) {
          const item = planObject(rowType(table), selected);
          return (rows) => rows.nodes(item);
        },
      },
    ],
  ),
);

export function aggregateField<Context>(
  table: RoleTable,
  about: Described,
  open: (context: Context) => Source,
): Field<(context: Context) => string> {
  return {
    ...about,
    type: nonNull(aggregateType(table)),
    args: listArguments(table),
    plan(selected) {
      const page = readPage(table, selected);
      const fields = selectFields(aggregateType(table), selected, jsonConstant);
      return (context) => {
        if (!isSlice(page))
          return jsonObject(
            fields,
            wholeSet(() => open(context), page),
          );
        // Read twice, a slice with ties or no order could be two different sets of rows.
        const source = open(context);
        const name = `${source.row.alias}_page`;
        return `(with ${name} as (${pageSql(source, page)}) select ${jsonObject(fields, namedSet(source.row, name))})`;
      };
    },
  };
}

/** `group by ()` gives one row even if `__typename` is all that is selected. */
function aggregateSql(row: Row, fields: RowSql, from: string): string {
  return `(select ${fields(row)} from ${from} ${row.alias} group by ())`;
}

function wholeSet(open: () => Source, page: Page): Aggregated {
  return {
    aggregate(fields) {
      const source = open();
      return aggregateSql(source.row, fields, `(${pageSql(source, { ...page, orderBy: [] })})`);
    },
    nodes: (item) => listSql(open(), page, item),
  };
}

function namedSet(row: Row, name: string): Aggregated {
  const limit = listLimit(row, undefined);
  return {
    aggregate: (fields) => aggregateSql(row, fields, name),
    nodes: (item) => `(select ${arraySql(row, item, limit)} from (select * from ${name} limit ${limit}) ${row.alias})`,
  };
}
