import type { Column, ColumnType } from "../catalog.js";
import {
  booleanInput,
  entriesInput,
  listInput,
  mapInput,
  orNull,
  readField,
  readRequired,
  recordInput,
  required,
} from "../graphql/inputs.js";
import type { Input, InputField } from "../graphql/types.js";
import { countSql } from "./aggregate-functions.js";
import { columnEnum, columnList, sqlType } from "./column-types.js";
import { comparisonInput } from "./comparisons.js";
import { type Link, perTable, type RoleTable } from "./role-tables.js";
import { allOf, anyOf, type Row, type RowSql } from "./statement.js";

const conjunction =
  (conditions: readonly RowSql[]): RowSql =>
  (row) =>
    allOf(conditions.map((write) => write(row)));
const disjunction =
  (conditions: readonly RowSql[]): RowSql =>
  (row) =>
    anyOf(conditions.map((write) => write(row)));

/** `T_bool_exp`. */
export const filterInput: (table: RoleTable) => Input<RowSql> = perTable((table) => {
  const about = {
    name: `${table.name}_bool_exp`,
    description: `Boolean expression to filter rows from the table ${table.label}. All fields are combined with a logical 'AND'.`,
  };
  const input = entriesInput<RowSql>(about, () => {
    const self = filterInput(table);
    return [
      { name: "_and", input: mapInput(listInput(required(self)), conjunction) },
      { name: "_or", input: mapInput(listInput(required(self)), disjunction) },
      { name: "_not", input: mapInput(self, (condition) => (row) => `not (${condition(row)})`) },
      ...table.columns.map(columnFilter),
      ...table.links.flatMap(linkFilters),
    ];
  });
  return mapInput(input, conjunction);
});

function columnFilter(column: Column): InputField<RowSql> {
  return {
    name: column.apiName,
    input: mapInput(comparisonInput(column.type), (compare) => (row) => compare(row.column(column), row.statement)),
  };
}

function linkFilters(link: Link): InputField<RowSql>[] {
  const exists = mapInput<RowSql, RowSql>(filterInput(link.remote), (condition) => (parent) => {
    const { row, join } = parent.follow(link);
    return `exists (select from ${row.from} where ${join} and ${condition(row)})`;
  });
  if (link.kind === "object" || !link.remote.allowAggregations) return [{ name: link.name, input: exists }];
  const aggregates = mapInput(aggregateFilterInput(link.remote), (tests) =>
    conjunction(tests.map((test) => test(link))),
  );
  return [
    { name: link.name, input: exists },
    { name: `${link.name}_aggregate`, input: aggregates },
  ];
}

type AggregateTest = (link: Link) => RowSql;

const single = (name: string): ColumnType => ({ name, array: false });

/** `R_aggregate_bool_exp`. */
const aggregateFilterInput = perTable((table) =>
  entriesInput<AggregateTest>({ name: `${table.name}_aggregate_bool_exp` }, () => [
    aggregateTest(table, "count", single("integer"), table.columns.length > 0 ? columnList(table) : undefined),
    ...columnTests(table, ["bool_and", "bool_or"], single("boolean"), required),
    ...columnTests(
      table,
      ["avg", "max", "min", "stddev_samp", "sum", "var_samp"],
      single("double precision"),
      required,
    ),
    ...columnTests(table, ["corr", "covar_samp"], single("double precision"), columnPair),
  ]),
);

/** Tests with functions of columns of one type, if the table has any. */
function columnTests(
  table: RoleTable,
  functions: readonly string[],
  type: ColumnType,
  argument: (column: Input<Column[]>, typeName: string) => Input<Column[]>,
): InputField<AggregateTest>[] {
  const columns = table.columns.filter((column) => sqlType(column.type) === type.name);
  if (columns.length === 0) return [];
  return functions.map((name) => {
    const typeName = `${table.name}_aggregate_bool_exp_${name}_arguments`;
    const description = `select "${typeName}_columns" columns of table ${table.label}`;
    const column = columnEnum(`${table.name}_select_column_${typeName}_columns`, description, columns);
    return aggregateTest(
      table,
      name,
      type,
      argument(
        mapInput(column, (chosen) => [chosen]),
        typeName,
      ),
    );
  });
}

function columnPair(column: Input<Column[]>, name: string): Input<Column[]> {
  const fields = ["Y", "X"].map((axis) => ({ name: axis, input: required(column) }));
  return required(
    recordInput(
      { name },
      () => fields,
      (entries, at) => fields.flatMap((field) => readRequired(field, entries, at)),
    ),
  );
}

function aggregateTest(
  table: RoleTable,
  name: string,
  result: ColumnType,
  columns: Input<Column[]> | undefined,
): InputField<AggregateTest> {
  const args = columns && { name: "arguments", input: columns };
  const distinct = { name: "distinct", input: orNull(booleanInput) };
  const filter = { name: "filter", input: orNull(filterInput(table)) };
  const predicate = { name: "predicate", input: required(comparisonInput(result)) };
  const input = recordInput<AggregateTest>(
    { name: `${table.name}_aggregate_bool_exp_${name}` },
    () => [...(args ? [args] : []), distinct, filter, predicate],
    (entries, at) => {
      const chosen = (args && (name === "count" ? readField : readRequired)(args, entries, at)) ?? [];
      const isDistinct = readField(distinct, entries, at) ?? false;
      const condition = readField(filter, entries, at);
      const compare = readRequired(predicate, entries, at);
      const call = (row: Row): string =>
        name === "count"
          ? countSql(row, chosen, isDistinct)
          : `${name}(${isDistinct ? "distinct " : ""}${chosen.map((column) => row.column(column)).join(", ")})`;
      return (link) => (parent) => {
        const { row, join } = parent.follow(link);
        const where = allOf(condition ? [join, condition(row)] : [join]);
        return `exists (select from ${row.from} where ${where} having ${compare(call(row), row.statement)})`;
      };
    },
  );
  return { name, input };
}
