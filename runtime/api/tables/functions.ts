import { escapeIdentifier } from "pg";
import { readRequired, readRequiredArgument, recordInput, required } from "../graphql/inputs.js";
import type { Field } from "../graphql/types.js";
import { columnInput, sqlType } from "./column-types.js";
import type { Source } from "./pages.js";
import type { RoleFunction, RoleTable } from "./role-tables.js";
import { aggregateField, listField } from "./rows.js";
import type { Statement } from "./statement.js";

type Call = { readonly statement: Statement; readonly values: readonly (string | null)[] };

/** The root fields of a function that returns rows of the table, as Hasura gives them. */
export function functionFields(
  table: RoleTable,
  { schema, name, parameters }: RoleFunction,
): Field<(statement: Statement) => string>[] {
  const label = schema === "public" ? `"${name}"` : `"${schema}.${name}"`;
  const inputs = parameters.map(({ apiName, type }) => ({ name: apiName, input: columnInput(type) }));
  const args = {
    name: "args",
    description: `input parameters for function ${label}`,
    input: required(
      recordInput(
        { name: `${name}_args` },
        () => inputs,
        (entries, at) => {
          // As in Hasura, the type lets an argument be left out, and the call then refuses it.
          if (entries.size < inputs.length) throw at.error("Non default arguments cannot be omitted", "not-supported");
          return inputs.map((input) => readRequired(input, entries, at));
        },
      ),
    ),
  };
  const open = ({ statement, values }: Call): Source => {
    const bound = parameters.map(({ type }, place) => statement.bind(values[place] ?? null, sqlType(type)));
    return { row: statement.open(table, `${escapeIdentifier(schema)}.${escapeIdentifier(name)}(${bound.join(", ")})`) };
  };

  const fields = [
    listField(table, { name, description: `execute function ${label} which returns ${table.label}` }, open),
  ];
  if (table.allowAggregations) {
    const description = `execute function ${label} and query aggregates on result of table type ${table.label}`;
    fields.push(aggregateField(table, { name: `${name}_aggregate`, description }, open));
  }
  return fields.map((field) => ({
    ...field,
    args: [args, ...(field.args ?? [])],
    plan(selected) {
      const values = readRequiredArgument(args, selected);
      const write = field.plan(selected);
      return (statement) => write({ statement, values });
    },
  }));
}
