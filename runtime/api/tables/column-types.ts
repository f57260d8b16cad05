import { escapeIdentifier } from "pg";
import type { Column, ColumnType } from "../catalog.js";
import { ExactNumber, jsonKind, printJson } from "../graphql/request-json.js";
import { enumInput, listInput, mapInput, required, toInteger } from "../graphql/inputs.js";
import type { Place } from "../graphql/place.js";
import { type Input, scalarType } from "../graphql/types.js";
import { type PlainValue, toJson } from "../graphql/values.js";
import { perTable } from "./role-tables.js";
import { arrayText } from "./statement.js";

type Traits = {
  readonly family: "integer" | "decimal" | "text" | "boolean" | "json" | "ordered" | "opaque";
  /** Where it is not the type's own name. */
  readonly scalar?: string;
  /** An integer's width. */
  readonly bits?: number;
  /** It is sent as a string, because a JavaScript client would round it. */
  readonly stringified?: boolean;
};

const BUILT_IN = new Map<string, Traits>([
  ["smallint", { family: "integer", bits: 16 }],
  ["integer", { family: "integer", bits: 32, scalar: "Int" }],
  ["bigint", { family: "integer", bits: 64, stringified: true }],
  ["real", { family: "decimal", scalar: "Float" }],
  ["double precision", { family: "decimal", scalar: "float8", stringified: true }],
  ["numeric", { family: "decimal", stringified: true }],
  ["text", { family: "text", scalar: "String" }],
  ["varchar", { family: "text", scalar: "String" }],
  ["bpchar", { family: "text" }],
  ["citext", { family: "text" }],
  ["boolean", { family: "boolean", scalar: "Boolean" }],
  ["json", { family: "json" }],
  ["jsonb", { family: "json" }],
  ["date", { family: "ordered" }],
  ["timestamp", { family: "ordered" }],
  ["timestamptz", { family: "ordered" }],
  ["uuid", { family: "ordered" }],
]);

/** Of the column's values, or of their elements. */
export function traitsOf(type: ColumnType): Traits {
  return type.schema === undefined ? (BUILT_IN.get(type.name) ?? { family: "opaque" }) : { family: "ordered" };
}

export function scalarName(type: ColumnType): string {
  return traitsOf(type).scalar ?? type.name;
}

/** True if the column holds single values of one of the families. */
export function isOf({ type }: Column, ...families: Traits["family"][]): boolean {
  return !type.array && families.includes(traitsOf(type).family);
}

export function sqlType({ name, schema, array }: ColumnType): string {
  const element = schema === undefined ? name : `${escapeIdentifier(schema)}.${escapeIdentifier(name)}`;
  return array ? `${element}[]` : element;
}

/** The JSON text of an expression that stands for the column. */
export function columnJson(type: ColumnType, expression: string): string {
  const cast = traitsOf(type).stringified && !type.array ? "::text" : "";
  return `coalesce(to_json(${expression}${cast}), 'null')`;
}

/** Reads a value for the column, as PostgreSQL's text. Whether a string is a valid one is left to PostgreSQL. */
export function columnInput(type: ColumnType): Input<string> {
  const element: Input<string> = {
    type: scalarType(scalarName(type)),
    read: (value, at) => readElement(type, value, at),
  };
  return type.array ? mapInput(listInput(required(element)), arrayText) : element;
}

function readElement(type: ColumnType, value: PlainValue, at: Place): string {
  if (value === null) throw at.error(`unexpected null value for type '${scalarName(type)}'`);
  const { family, bits } = traitsOf(type);
  const json = toJson(value);
  if (family === "json") return printJson(json);
  if (typeof json === "string") return json;
  if (family === "boolean" && typeof json === "boolean") return String(json);
  if (family === "decimal" && json instanceof ExactNumber) return json.text;
  if (bits !== undefined && json instanceof ExactNumber) {
    const integer = toInteger(json.text, bits);
    if (integer !== undefined) return String(integer);
    const advice = "Maybe it is a float, or is there integer overflow?";
    throw at.error(`The value ${json.text} lies outside the bounds or is not an integer. ${advice}`, "parse-failed");
  }
  const found = `but encountered ${jsonKind(json)}`;
  const messages: Partial<Record<Traits["family"], string>> = {
    integer: `parsing Int${bits} failed, expected Number, ${found}`,
    decimal: `parsing Scientific failed, expected Number, ${found}`,
    text: `parsing Text failed, expected String, ${found}`,
    boolean: `expected Bool, ${found}`,
  };
  throw at.error(messages[family] ?? `A string is expected for type: ${type.name}`, "parse-failed");
}

export function columnEnum(name: string, description: string, columns: readonly Column[]): Input<Column> {
  const values = columns.map((column) => ({ name: column.apiName, description: "column name", value: column }));
  return enumInput({ name, description }, values);
}

/** `[T_select_column!]`. */
export const columnList = perTable((table) =>
  listInput(
    required(columnEnum(`${table.name}_select_column`, `select columns of table ${table.label}`, table.columns)),
  ),
);
