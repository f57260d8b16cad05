import type { Column } from "../../project-outline.js";
import type { JsonObject } from "../../../exact-json.js";

export type Operator = {
  /** Its name in the URL. */
  readonly name: string;
  readonly label: string;
  /** What the user gives: a value of the column's type, any text, or nothing. */
  readonly operand: "value" | "text" | "none";
  /** The column's comparison in a `where` argument. */
  readonly comparison: (column: Column, text: string) => JsonObject;
};

function comparing(name: string, label: string): Operator {
  return { name, label, operand: "value", comparison: (column, text) => ({ [`_${name}`]: literal(column, text) }) };
}

function matching(name: string, label: string, before: string): Operator {
  function comparison(column: Column, text: string): JsonObject {
    const like = { _ilike: `${before}${text.replace(/[\\%_]/g, "\\$&")}%` };
    return column.kind === "json" ? { _cast: { String: like } } : like;
  }
  return { name, label, operand: "text", comparison };
}

const EQUALITY = [comparing("eq", "="), comparing("neq", "≠")];
const ORDER = [comparing("gt", ">"), comparing("gte", "≥"), comparing("lt", "<"), comparing("lte", "≤")];
const CONTAINS = matching("contains", "contains", "%");
const STARTS = matching("starts", "starts with", "");
const HAS: Operator = {
  name: "has",
  label: "has",
  operand: "value",
  comparison: (column, text) => ({ _contains: [literal(column, text)] }),
};
const NULLS: readonly Operator[] = [
  { name: "null", label: "is null", operand: "none", comparison: () => ({ _is_null: true }) },
  { name: "notnull", label: "is not null", operand: "none", comparison: () => ({ _is_null: false }) },
];

/** The first is the likeliest. */
export function operatorsFor(column: Column): readonly Operator[] {
  return [...valueOperators(column), ...(column.nullable ? NULLS : [])];
}

function valueOperators({ kind, list }: Column): readonly Operator[] {
  if (list) return kind === "json" ? [] : [HAS];
  if (kind === "json") return [CONTAINS];
  if (kind === "text") return [CONTAINS, STARTS, ...EQUALITY, ...ORDER];
  if (kind === "timestamp") return [...ORDER, ...EQUALITY];
  return kind === "boolean" || kind === "enum" ? EQUALITY : [...EQUALITY, ...ORDER];
}

/** The values to choose from, if there are only a few. */
export function choicesFor(column: Column): readonly string[] | undefined {
  return column.kind === "boolean" ? ["true", "false"] : column.values;
}

const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:\d\d)?)?$/;

/** What is wrong with the text as a value of the column, as a sentence. */
export function problemWith(column: Column, text: string): string | undefined {
  const unless = (isValid: boolean, kind: string): string | undefined =>
    isValid ? undefined : `${column.name} takes ${kind}.`;
  const choices = choicesFor(column);
  if (choices) return unless(choices.includes(text), `one of ${choices.join(", ")}`);
  switch (column.kind) {
    case "int":
      return unless(/^-?\d+$/.test(text) && (Number(text) | 0) === Number(text), "a whole number of 32 bits");
    case "bigint":
      return unless(/^-?\d+$/.test(text), "a whole number");
    case "decimal":
      return unless(/^-?\d+(\.\d+)?(e[+-]?\d{1,3})?$/i.test(text), "a number");
    case "timestamp":
      return unless(isoTime(text) !== undefined, "a time such as 2024-01-31 or 2024-01-31 12:00:00");
    default:
      return undefined;
  }
}

/** Large numbers stay strings, which the API takes and which lose no digit. */
function literal({ kind }: Column, text: string): string | number | boolean {
  if (kind === "int") return Number(text);
  if (kind === "boolean") return text === "true";
  return kind === "timestamp" ? (isoTime(text) ?? text) : text;
}

/** A time with no zone is in UTC, as the grid shows it. */
function isoTime(text: string): string | undefined {
  const [, day, time = "00:00", zone = "Z"] = TIME.exec(text) ?? [];
  const iso = `${day}T${time}${zone}`;
  if (day === undefined || Number.isNaN(Date.parse(iso))) return undefined;
  // `Date` reads 30 February as a day in March.
  return new Date(day).toISOString().startsWith(day) ? iso : undefined;
}
