import { BigNumber } from "bignumber.js";
import { compareText, normalizeJson, normalizeText } from "./text.js";

/** How one kind of value lives in a handler, in PostgreSQL and in GraphQL. */
export type Scalar<Value = unknown> = {
  readonly typescript: string;
  readonly column: string;
  /** The scalar that Hasura gives the column. */
  readonly graphql: string;
  /** For messages: "a whole number". */
  readonly expected: string;
  /** Exactly what reading the value back from its column gives, or undefined if the column cannot hold it. */
  normalize(value: unknown): Value | undefined;
  /** PostgreSQL's text form. Equal values have equal text. */
  encode(value: Value): string;
  /** The SQL before and after a column that reads it for `decode`, where plain text would vary with server settings. */
  readonly readAs?: readonly [string, string];
  /** The text that `readAs` gives for a value. Without `readAs`, `decode` takes what `encode` gives. */
  asRead?(value: Value): string;
  decode(text: string): Value;
  /** Left out where values have no order. */
  compare?(a: Value, b: Value): number;
  /** Left out where values are immutable. */
  copy?(value: Value): Value;
};

export type ScalarName = keyof typeof scalars;

/** PostgreSQL's limits for `numeric`. */
const MAX_INTEGER_DIGITS = 131_072;
const MAX_FRACTION_DIGITS = 16_383;

const subtract = (a: number, b: number): number => a - b;

const text: Scalar<string> = {
  typescript: "string",
  column: "text",
  graphql: "String",
  expected: "a string",
  normalize(value) {
    if (typeof value === "string") return normalizeText(value);
    return typeof value === "number" || typeof value === "bigint" ? String(value) : undefined;
  },
  encode: (value) => value,
  decode: (value) => value,
  compare: compareText,
};

/** Untyped handlers pass bigints and digit strings for numbers, and PostgreSQL would take them. */
function toNumber(value: unknown): number | undefined {
  if (typeof value === "number") return value;
  if (typeof value === "bigint") return Number(value);
  return typeof value === "string" && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : undefined;
}

const int: Scalar<number> = {
  typescript: "number",
  column: "integer",
  graphql: "Int",
  expected: "a whole number from -2147483648 to 2147483647 (BigInt holds larger ones)",
  normalize(value) {
    const number = toNumber(value);
    return number !== undefined && (number | 0) === number ? number | 0 : undefined;
  },
  encode: String,
  decode: Number,
  compare: subtract,
};

const float: Scalar<number> = {
  typescript: "number",
  column: "double precision",
  graphql: "float8",
  expected: "a number",
  normalize: (value) => (value === 0 ? 0 : toNumber(value)),
  encode: String,
  readAs: ["encode(float8send(", "), 'hex')"],
  asRead(value) {
    const bytes = Buffer.alloc(8);
    bytes.writeDoubleBE(value);
    return bytes.toString("hex");
  },
  decode: (value) => Buffer.from(value, "hex").readDoubleBE(),
  // PostgreSQL has NaN equal to itself and above all else.
  compare: (a, b) => (a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b))),
};

const boolean: Scalar<boolean> = {
  typescript: "boolean",
  column: "boolean",
  graphql: "Boolean",
  expected: "true or false",
  normalize: (value) => (typeof value === "boolean" ? value : undefined),
  encode: (value) => (value ? "t" : "f"),
  decode: (value) => value.startsWith("t"),
  compare: (a, b) => Number(a) - Number(b),
};

const bigint: Scalar<bigint> = {
  typescript: "bigint",
  column: "numeric",
  graphql: "numeric",
  expected: "a bigint",
  normalize(value) {
    if (typeof value === "bigint") return value;
    if (typeof value === "number") return Number.isInteger(value) ? BigInt(value) : undefined;
    return typeof value === "string" && /^-?\d+$/.test(value) ? BigInt(value) : undefined;
  },
  encode: String,
  decode: BigInt,
  compare: (a, b) => (a < b ? -1 : a > b ? 1 : 0),
};

function toDecimal(value: unknown): BigNumber | undefined {
  if (value instanceof BigNumber) return value;
  // A project may bring its own copy of bignumber.js.
  if (BigNumber.isBigNumber(value)) return new BigNumber(value);
  const isPlain = typeof value === "number" || typeof value === "bigint" || typeof value === "string";
  return isPlain ? new BigNumber(String(value)) : undefined;
}

const decimal: Scalar<BigNumber> = {
  typescript: "BigDecimal",
  column: "numeric",
  graphql: "numeric",
  expected: `a BigDecimal with at most ${MAX_INTEGER_DIGITS} digits before the point and ${MAX_FRACTION_DIGITS} after`,
  normalize(value) {
    const number = toDecimal(value);
    if (number === undefined || (number.isNaN() && typeof value === "string")) return undefined;
    if (number.isZero()) return number.abs();
    return (number.e ?? 0) < MAX_INTEGER_DIGITS && (number.dp() ?? 0) <= MAX_FRACTION_DIGITS ? number : undefined;
  },
  encode: (value) => value.toFixed(),
  decode: (value) => new BigNumber(value),
  compare: (a, b) => a.comparedTo(b) ?? Number(a.isNaN()) - Number(b.isNaN()),
};

const FIRST_TIME = Date.parse("0001-01-01T00:00:00Z");

const timestamp: Scalar<Date> = {
  typescript: "Date",
  column: "timestamptz",
  graphql: "timestamptz",
  expected: "a valid Date in the year 1 or later",
  normalize(value) {
    const time = Object.prototype.toString.call(value) === "[object Date]" ? Number(value) : NaN;
    return time >= FIRST_TIME ? new Date(time) : undefined;
  },
  // JavaScript writes a year past 9999 with a sign and six digits; PostgreSQL reads it bare.
  encode: (value) => value.toISOString().replace(/^\+0?/, ""),
  readAs: ["floor(extract(epoch from ", ") * 1000)::text"],
  asRead: (value) => String(value.getTime()),
  decode: (value) => new Date(Number(value)),
  compare: (a, b) => a.getTime() - b.getTime(),
  copy: (value) => new Date(value.getTime()),
};

const json: Scalar = {
  typescript: "Json",
  column: "jsonb",
  graphql: "jsonb",
  expected: "a JSON value (turn a bigint into a string first)",
  normalize: normalizeJson,
  encode: (value) => JSON.stringify(value),
  decode: (value) => JSON.parse(value) as unknown,
  copy: (value) => (typeof value === "object" ? (JSON.parse(JSON.stringify(value)) as unknown) : value),
};

export const scalars = {
  ID: text,
  String: text,
  Bytes: text,
  Int: int,
  Float: float,
  Boolean: boolean,
  BigInt: bigint,
  BigDecimal: decimal,
  Timestamp: timestamp,
  Json: json,
} as const satisfies Record<string, Scalar>;
