import type { Column } from "../catalog.js";
import { entriesInput, enumInput, mapInput, orNull } from "../graphql/inputs.js";
import type { Described, Input, InputField } from "../graphql/types.js";
import { aggregateFunctions } from "./aggregate-functions.js";
import { type Link, perTable, type RoleTable } from "./role-tables.js";
import type { RowSql } from "./statement.js";

export type SortKey = {
  readonly expression: RowSql;
  readonly direction: string;
  /** Set if the key is one of the table's own columns. */
  readonly column?: Column;
};

const directionInput = enumInput({ name: "order_by", description: "column ordering options" }, [
  { name: "asc", description: "in ascending order, nulls last", value: "asc" },
  { name: "asc_nulls_first", description: "in ascending order, nulls first", value: "asc nulls first" },
  { name: "asc_nulls_last", description: "in ascending order, nulls last", value: "asc" },
  { name: "desc", description: "in descending order, nulls first", value: "desc" },
  { name: "desc_nulls_first", description: "in descending order, nulls first", value: "desc" },
  { name: "desc_nulls_last", description: "in descending order, nulls last", value: "desc nulls last" },
]);

/** `T_order_by`. */
export const orderingInput: (table: RoleTable) => Input<SortKey[]> = perTable((table) =>
  keysInput(
    { name: `${table.name}_order_by`, description: `Ordering options when selecting data from ${table.label}.` },
    () => [
      ...table.columns.map((column) =>
        keyField({ name: column.apiName }, { expression: (row) => row.column(column), column }),
      ),
      ...table.links.map(linkField),
    ],
  ),
);

/** `R_aggregate_order_by`. Hasura offers it even to a role that may not aggregate. */
const aggregateOrderingInput = perTable((table) =>
  keysInput(
    { name: `${table.name}_aggregate_order_by`, description: `order by aggregate values of table ${table.label}` },
    () => [
      keyField({ name: "count" }, { expression: () => "count(*)" }),
      ...aggregateFunctions(table).map(({ name, columns }) => ({
        name,
        input: orNull(
          keysInput(
            {
              name: `${table.name}_${name}_order_by`,
              description: `order by ${name}() on columns of table ${table.label}`,
            },
            () =>
              columns.map((column) =>
                keyField(
                  { name: column.apiName, description: column.description },
                  { expression: (row) => `${name}(${row.column(column)})` },
                ),
              ),
          ),
        ),
      })),
    ],
  ),
);

type KeyField = InputField<SortKey[] | undefined>;

function keysInput(about: Described, fields: () => readonly KeyField[]): Input<SortKey[]> {
  return mapInput(entriesInput(about, fields), (entries) => entries.flatMap((keys) => keys ?? []));
}

function keyField(about: Described, key: Omit<SortKey, "direction">): KeyField {
  return { ...about, input: orNull(mapInput(directionInput, (direction) => [{ ...key, direction }])) };
}

function linkField(link: Link): KeyField {
  const through = ({ expression, direction }: SortKey): SortKey => ({
    direction,
    expression(parent) {
      const { row, join } = parent.follow(link);
      return `(select ${expression(row)} from ${row.from} where ${join} limit 1)`;
    },
  });
  const remote = link.kind === "object" ? orderingInput(link.remote) : aggregateOrderingInput(link.remote);
  return {
    name: link.kind === "object" ? link.name : `${link.name}_aggregate`,
    input: orNull(mapInput(remote, (keys) => keys.map(through))),
  };
}
