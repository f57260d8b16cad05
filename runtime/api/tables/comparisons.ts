import type { ColumnType } from "../catalog.js";
import { booleanInput, entriesInput, listInput, mapInput, required } from "../graphql/inputs.js";
import type { Input, InputField } from "../graphql/types.js";
import { columnInput, scalarName, sqlType, traitsOf } from "./column-types.js";
import { allOf, anyOf, arrayText, type Statement } from "./statement.js";

/** Writes a condition on an SQL expression. */
export type Comparison = (subject: string, statement: Statement) => string;

type Operator = readonly [name: string, sql: string, description?: string];

const TEXT: ColumnType = { name: "text", array: false };

const ORDER: readonly Operator[] = [
  ["_eq", "="],
  ["_neq", "<>"],
  ["_gt", ">"],
  ["_gte", ">="],
  ["_lt", "<"],
  ["_lte", "<="],
];

const PATTERNS: readonly Operator[] = (
  [
    ["like", "like", "not like", "pattern"],
    ["ilike", "ilike", "not ilike", "case-insensitive pattern"],
    ["similar", "similar to", "not similar to", "SQL regular expression"],
    ["regex", "~", "!~", "POSIX regular expression, case sensitive"],
    ["iregex", "~*", "!~*", "POSIX regular expression, case insensitive"],
  ] as const
).flatMap(([name, matches, differs, what]): Operator[] => [
  [`_${name}`, matches, `does the column match the given ${what}`],
  [`_n${name}`, differs, `does the column NOT match the given ${what}`],
]);

const ARRAYS: readonly Operator[] = [
  ["_contains", "@>", "does the array contain the given value"],
  ["_contained_in", "<@", "is the array contained in the given array value"],
];

const DOCUMENTS: readonly Operator[] = [
  ["_contains", "@>", "does the column contain the given json value at the top level"],
  ["_contained_in", "<@", "is the column contained in the given json value"],
];

const KEY: Operator = ["_has_key", "?", "does the string exist as a top-level key in the column"];

const KEYS: readonly Operator[] = [
  ["_has_keys_all", "?&", "do all of these strings exist as top-level keys in the column"],
  ["_has_keys_any", "?|", "do any of these strings exist as top-level keys in the column"],
];

/** `X_comparison_exp`. */
export function comparisonInput(type: ColumnType): Input<Comparison> {
  const scalar = scalarName(type);
  const about = {
    name: `${scalar}${type.array ? "_array" : ""}_comparison_exp`,
    description: `Boolean expression to compare columns of type "${scalar}". All fields are combined with logical 'AND'.`,
  };
  const input = entriesInput(about, () => [
    ...ORDER.map((operator) => binary(operator, type)),
    membership("_in", "", type),
    membership("_nin", "not ", type),
    {
      name: "_is_null",
      input: mapInput<boolean, Comparison>(
        booleanInput,
        (isNull) => (subject) => `${subject} is ${isNull ? "" : "not "}null`,
      ),
    },
    ...specialOperators(type),
  ]);
  return mapInput(input, together);
}

function together(comparisons: readonly Comparison[]): Comparison {
  return (subject, statement) => allOf(comparisons.map((compare) => compare(subject, statement)));
}

function specialOperators(type: ColumnType): InputField<Comparison>[] {
  if (type.array) return ARRAYS.map((operator) => binary(operator, type));
  if (traitsOf(type).family === "text") return PATTERNS.map((operator) => binary(operator, type));
  if (sqlType(type) !== "jsonb") return [];
  const asText = mapInput<Comparison, Comparison>(
    comparisonInput(TEXT),
    (compare) => (subject, statement) => compare(`${subject}::text`, statement),
  );
  const casts = entriesInput({ name: "jsonb_cast_exp" }, () => [{ name: "String", input: asText }]);
  return [
    ...DOCUMENTS.map((operator) => binary(operator, type)),
    binary(KEY, TEXT),
    ...KEYS.map((operator) => binary(operator, { ...TEXT, array: true })),
    { name: "_cast", input: mapInput(casts, together) },
  ];
}

function binary([name, sql, description]: Operator, operand: ColumnType): InputField<Comparison> {
  const cast = sqlType(operand);
  const input = mapInput<string, Comparison>(
    columnInput(operand),
    (value) => (subject, statement) => `${subject} ${sql} ${statement.bind(value, cast)}`,
  );
  return { name, description, input };
}

function membership(name: string, negation: string, type: ColumnType): InputField<Comparison> {
  const cast = sqlType(type);
  const input = mapInput<string[], Comparison>(
    listInput(required(columnInput(type))),
    (values) => (subject, statement) => {
      // PostgreSQL has no array of arrays to search.
      const found = type.array
        ? anyOf(values.map((value) => `${subject} = ${statement.bind(value, cast)}`))
        : `${subject} = any(${statement.bind(arrayText(values), `${cast}[]`)})`;
      return `${negation}(${found})`;
    },
  );
  return { name, input };
}
