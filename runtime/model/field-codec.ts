import { BigNumber } from "bignumber.js";
import { type Scalar, scalars } from "./scalars.js";
import type { EnumType, Field, FieldType } from "./schema.js";

/** A scalar's rules for values, narrowed by `@config`, or made to apply to an enum or a list. */
export type ValueCodec = Pick<Scalar, "expected" | "normalize" | "encode" | "compare" | "copy">;

/** Whatever a project has passed to `BigDecimal.config`, equal values must have equal text. */
const DefaultDecimal = BigNumber.clone();

/** A `text[]` column keeps the notation, and Envio's has an exponent for very large and very small values. */
const listedDecimal: Scalar<BigNumber> = {
  ...scalars.BigDecimal,
  encode: (value) => new DefaultDecimal(value).toString(),
};

export function valueCodec({ type, list }: Field): ValueCodec {
  const element = elementCodec(type);
  if (!list) return element;
  return listOf(element === scalars.BigDecimal ? listedDecimal : element);
}

/** The scalar whose `readAs` and `decode` apply to the field, or to its elements. */
export function scalarOf(type: FieldType): Scalar {
  return type.kind === "enum" ? scalars.String : scalars[type.scalar];
}

function elementCodec(type: FieldType): ValueCodec {
  if (type.kind === "enum") return oneOf(type.enum);
  if (type.precision === undefined) return scalars[type.scalar];
  return type.scalar === "BigInt" ? boundedInteger(type.precision) : boundedDecimal(type.precision, type.scale ?? 0);
}

function oneOf({ values }: EnumType): Scalar<string> {
  return {
    ...scalars.String,
    expected: `one of ${values.map((value) => `"${value}"`).join(", ")}`,
    normalize: (value) => values.find((known) => known === value),
    compare: (a, b) => values.indexOf(a) - values.indexOf(b),
  };
}

function boundedInteger(precision: number): Scalar<bigint> {
  const limit = 10n ** BigInt(precision);
  return {
    ...scalars.BigInt,
    expected: `a bigint of at most ${precision} digits`,
    normalize(value) {
      const number = scalars.BigInt.normalize(value);
      return number !== undefined && number < limit && number > -limit ? number : undefined;
    },
  };
}

function boundedDecimal(precision: number, scale: number): Scalar<BigNumber> {
  const limit = new BigNumber(`1e${precision - scale}`);
  return {
    ...scalars.BigDecimal,
    expected: `a BigDecimal with at most ${precision - scale} digits before the point`,
    normalize(value) {
      // Rounded as the column rounds, so that a cached row equals a loaded one.
      const rounded = scalars.BigDecimal.normalize(value)?.decimalPlaces(scale, BigNumber.ROUND_HALF_UP);
      return rounded === undefined || rounded.abs().gte(limit) ? undefined : scalars.BigDecimal.normalize(rounded);
    },
  };
}

function listOf(element: ValueCodec): ValueCodec {
  const list: Pick<Scalar<unknown[]>, keyof ValueCodec> = {
    expected: `an array whose items are each ${element.expected}`,
    normalize(value) {
      if (!Array.isArray(value)) return undefined;
      const items = Array.from(value, (item) => element.normalize(item));
      return items.includes(undefined) ? undefined : items;
    },
    encode: (items) => arrayLiteral(items.map((item) => element.encode(item))),
    copy: (items) => items.map((item) => (element.copy ? element.copy(item) : item)),
  };
  return list;
}

const NEEDS_ESCAPE = /["\\]/;

/** PostgreSQL's text form of an array. */
export function arrayLiteral(items: readonly (string | null)[]): string {
  // Usually one join does, which makes no string for each item.
  if (items.length > 0 && items.every((item) => item !== null && !NEEDS_ESCAPE.test(item))) {
    return `{"${items.join('","')}"}`;
  }
  return `{${items.map((item) => (item === null ? "NULL" : `"${item.replace(/["\\]/g, "\\$&")}"`)).join()}}`;
}
