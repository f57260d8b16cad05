import { booleanInput, orNull, readArgument } from "../graphql/inputs.js";
import { selectFields } from "../graphql/select-fields.js";
import { type Field, nonNull, type ObjectType, objectType, scalarType, type Selected } from "../graphql/types.js";
import { type AggregateFunction, aggregateFunctions, countSql } from "./aggregate-functions.js";
import { columnInput, columnJson, columnList } from "./column-types.js";
import { perTable, type RoleTable } from "./role-tables.js";
import { jsonConstant, jsonObject, type RowSql } from "./statement.js";

/** Plans the JSON object of what is selected on a type. */
export function planObject(type: ObjectType<RowSql>, selected: Selected): RowSql {
  const fields = selectFields(type, selected, jsonConstant);
  return (row) => jsonObject(fields, row);
}

/** `T_aggregate_fields`. */
export const aggregateFieldsType = perTable((table) =>
  objectType({ name: `${table.name}_aggregate_fields`, description: `aggregate fields of ${table.label}` }, () => [
    countField(table),
    ...aggregateFunctions(table).map((aggregate) => functionField(table, aggregate)),
  ]),
);

function countField(table: RoleTable): Field<RowSql> {
  const columns = { name: "columns", input: orNull(columnList(table)) };
  const distinct = { name: "distinct", input: orNull(booleanInput) };
  return {
    name: "count",
    type: nonNull(scalarType("Int")),
    args: table.columns.length > 0 ? [columns, distinct] : [distinct],
    plan(selected) {
      const counted = readArgument(columns, selected) ?? [];
      const isDistinct = readArgument(distinct, selected) ?? false;
      return (row) => countSql(row, counted, isDistinct);
    },
  };
}

function functionField(table: RoleTable, { name, columns, keepsType }: AggregateFunction): Field<RowSql> {
  const about = { name: `${table.name}_${name}_fields`, description: `aggregate ${name} on columns` };
  const type = objectType<RowSql>(about, () =>
    columns.map((column) => ({
      name: column.apiName,
      description: column.description,
      type: keepsType ? columnInput(column.type).type : scalarType("Float"),
      plan: () => (row) => columnJson(column.type, `${name}(${row.column(column)})`),
    })),
  );
  return { name, type, plan: (selected) => planObject(type, selected) };
}
