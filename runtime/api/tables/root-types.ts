import { readRequiredArgument, required } from "../graphql/inputs.js";
import { introspectionFields } from "../graphql/introspection.js";
import { type Field, nonNull, type ObjectType, objectType, scalarType } from "../graphql/types.js";
import { planObject } from "./aggregates.js";
import { columnInput, sqlType } from "./column-types.js";
import { functionFields } from "./functions.js";
import type { Source } from "./pages.js";
import type { RoleTable } from "./role-tables.js";
import { AGGREGATE_LINK, aggregateField, LIST_LINK, listField, oneRowSql, rowType } from "./rows.js";
import { allOf, type Statement } from "./statement.js";
import { streamField, type StreamSql } from "./streams.js";

type RootSql = (statement: Statement) => string;

export type RootPlan =
  | { readonly kind: "constant"; readonly json: string }
  | { readonly kind: "read"; readonly sql: RootSql }
  | { readonly kind: "stream"; readonly sql: StreamSql };

/** One role's whole schema. */
export type RootTypes = {
  readonly query: ObjectType<RootPlan>;
  readonly subscription: ObjectType<RootPlan> | undefined;
};

export const constantPlan = (json: string): RootPlan => ({ kind: "constant", json });

const NO_QUERIES =
  "There are no queries available to the current role. Either there are no sources or remote schemas configured, or the current role doesn't have the required permissions.";

const placeholder: Field<RootPlan> = {
  name: "no_queries_available",
  description: NO_QUERIES,
  type: nonNull(scalarType("String")),
  plan: () => constantPlan(JSON.stringify(NO_QUERIES)),
};

export function rootTypes(tables: readonly RoleTable[]): RootTypes {
  const reads = (): Field<RootPlan>[] =>
    tables
      .flatMap((table) => tableFields(table, tables))
      .map((field) => asRoot(field, (sql) => ({ kind: "read", sql })));
  const streams = (): Field<RootPlan>[] =>
    tables
      .filter(({ columns }) => columns.length > 0)
      .map((table) => asRoot(streamField(table), (sql) => ({ kind: "stream", sql })));
  const roots: RootTypes = {
    query: objectType({ name: "query_root" }, () => [
      ...(tables.length > 0 ? reads() : [placeholder]),
      ...introspectionFields(() => roots).map((field) => asRoot(field, constantPlan)),
    ]),
    subscription:
      tables.length > 0 ? objectType({ name: "subscription_root" }, () => [...reads(), ...streams()]) : undefined,
  };
  return roots;
}

function asRoot<Plan>(field: Field<Plan>, convert: (plan: Plan) => RootPlan): Field<RootPlan> {
  return { ...field, plan: (selected) => convert(field.plan(selected)) };
}

function tableFields(table: RoleTable, all: readonly RoleTable[]): Field<RootSql>[] {
  const { name, label } = table;
  // Hasura keeps one definition of fields that have the same name and type, and it is the relationship's.
  const hasTwin = all.some(({ links }) =>
    links.some((link) => link.kind === "array" && link.name === name && link.remote === table),
  );
  const open = (statement: Statement): Source => ({ row: statement.open(table) });
  const fields = [
    listField(table, { name, description: hasTwin ? LIST_LINK : `fetch data from the table: ${label}` }, open),
  ];
  if (table.key.length > 0) fields.push(byKeyField(table));
  if (table.allowAggregations) {
    const about = {
      name: `${name}_aggregate`,
      description: hasTwin ? AGGREGATE_LINK : `fetch aggregated fields from the table: ${label}`,
    };
    fields.push(aggregateField(table, about, open));
  }
  return [...fields, ...table.functions.flatMap((one) => functionFields(table, one))];
}

function byKeyField(table: RoleTable): Field<RootSql> {
  const args = table.key.map((column) => ({
    name: column.apiName,
    description: column.description,
    input: required(columnInput(column.type)),
    column,
  }));
  return {
    name: `${table.name}_by_pk`,
    description: `fetch data from the table: ${table.label} using primary key columns`,
    type: rowType(table),
    args,
    plan(selected) {
      const key = args.map((argument) => ({
        column: argument.column,
        value: readRequiredArgument(argument, selected),
      }));
      const item = planObject(rowType(table), selected);
      return (statement) => {
        const row = statement.open(table);
        const equal = key.map(
          ({ column, value }) => `${row.column(column)} = ${statement.bind(value, sqlType(column.type))}`,
        );
        return oneRowSql(row, allOf(equal), item);
      };
    },
  };
}
