import type { Column } from "../catalog.js";
import {
  countInput,
  entriesInput,
  enumInput,
  listInput,
  mapInput,
  orNull,
  readArgument,
  readField,
  readRequired,
  readRequiredArgument,
  recordInput,
  required,
} from "../graphql/inputs.js";
import type { Field, Input } from "../graphql/types.js";
import { planObject } from "./aggregates.js";
import { columnInput, sqlType } from "./column-types.js";
import { arraySql, listLimit, pageArguments, pageSql } from "./pages.js";
import type { RoleTable } from "./role-tables.js";
import { rowsType, rowType } from "./rows.js";
import type { Statement } from "./statement.js";

/** The parts of a `select` that gives the next batch and the cursor after it. The cursor is the first parameter. */
export type StreamSql = (statement: Statement) => { rows: string; cursor: string; from: string };

type Cursor = { readonly column: Column; readonly value: string | undefined; readonly descending: boolean };

const orderingField = {
  name: "ordering",
  description: "cursor ordering",
  input: orNull(
    enumInput({ name: "cursor_ordering", description: "ordering argument of a cursor" }, [
      { name: "ASC", description: "ascending ordering of the cursor", value: false },
      { name: "DESC", description: "descending ordering of the cursor", value: true },
    ]),
  ),
};

function cursorInput(table: RoleTable): Input<Cursor[]> {
  const about = {
    name: `${table.name}_stream_cursor_value_input`,
    description: "Initial value of the column from where the streaming should start",
  };
  const values = entriesInput(about, () =>
    table.columns.map((column) => ({
      name: column.apiName,
      description: column.description,
      input: mapInput(orNull(columnInput(column.type)), (value) => ({ column, value })),
    })),
  );
  const initial = {
    name: "initial_value",
    description: "Stream column input with initial value",
    input: required(values),
  };
  return recordInput(
    { name: `${table.name}_stream_cursor_input`, description: `Streaming cursor of the table "${table.name}"` },
    () => [initial, orderingField],
    (entries, at) => {
      const descending = readField(orderingField, entries, at) ?? false;
      return readRequired(initial, entries, at).map((start) => ({ ...start, descending }));
    },
  );
}

export function streamField(table: RoleTable): Field<StreamSql> {
  const batchSize = {
    name: "batch_size",
    description: "maximum number of rows returned in a single batch",
    input: required(countInput),
  };
  const cursors = {
    name: "cursor",
    description: "cursor to stream the results returned by the query",
    input: required(listInput(orNull(cursorInput(table)))),
  };
  const filter = pageArguments(table).where;
  return {
    name: `${table.name}_stream`,
    description: `fetch data from the table in a streaming manner: ${table.label}`,
    type: rowsType(table),
    args: [batchSize, cursors, filter],
    plan(selected) {
      const size = readRequiredArgument(batchSize, selected);
      const [cursor, another] = readRequiredArgument(cursors, selected).flatMap((entry) => entry ?? []);
      if (cursor === undefined) throw selected.at.to("args").error("one streaming column field is expected");
      if (another !== undefined) throw selected.at.to("args").error("multiple column cursors are not supported yet");
      const where = readArgument(filter, selected);
      const item = planObject(rowType(table), selected);
      return (statement) => {
        const start = statement.bind(cursor.value ?? null, sqlType(cursor.column.type));
        const row = statement.open(table);
        const key = row.column(cursor.column);
        const join = `(${start} is null and ${key} is not null or ${key} ${cursor.descending ? "<" : ">"} ${start})`;
        const limit = listLimit(row, size);
        const orderBy = [{ expression: () => key, direction: cursor.descending ? "desc" : "asc" }];
        return {
          rows: arraySql(row, item, limit),
          cursor: `(array_agg(${key}::text))[count(*)]`,
          from: `(${pageSql({ row, join }, { where, orderBy, limit, distinctOn: [], offset: undefined })}) ${row.alias}`,
        };
      };
    },
  };
}
