import { SluiceError } from "../../model/errors.js";
import { scalarOf } from "../../model/field-codec.js";
import { type RowCodec, show } from "../../model/row-codec.js";
import type { Condition, Operator, Row, RowQuery } from "../../model/row.js";

/** Checks a handler's query, and gives its values the form that rows have. */
export function normalizeQuery(codec: RowCodec, query: RowQuery): RowQuery {
  if (query.length === 0) throw new SluiceError(`A query on ${codec.entity.name} needs at least one condition.`);
  return query.map(({ property, operator, value }) => {
    const field = codec.field(property);
    const name = `${codec.entity.name}.${property}`;
    if (operator === "eq" && (value === undefined || value === null)) return { property, operator, value: undefined };
    if (operator !== "eq" && field.compare === undefined) {
      throw new SluiceError(`${name} has no order, so it can only be compared for equality.`);
    }
    // The scalar's own rule, not the column's: a bound is not rounded to the field's precision.
    const { type, list } = field.field;
    const rule = list || type.kind === "enum" ? field : scalarOf(type);
    const normal = rule.normalize(value);
    if (normal === undefined) throw new SluiceError(`${name} is compared with ${rule.expected}, not ${show(value)}.`);
    return { property, operator, value: normal };
  });
}

/** Equal for equal queries. */
export function queryKey(codec: RowCodec, query: RowQuery): string {
  const encode = ({ property, value }: Condition): string | null =>
    value === undefined ? null : codec.field(property).encode(value);
  return JSON.stringify(query.map((condition) => [condition.property, condition.operator, encode(condition)]));
}

const accepts: Readonly<Record<Operator, (order: number) => boolean>> = {
  eq: (order) => order === 0,
  gt: (order) => order > 0,
  gte: (order) => order >= 0,
  lt: (order) => order < 0,
  lte: (order) => order <= 0,
};

export function matcher(codec: RowCodec, query: RowQuery): (row: Row) => boolean {
  const tests = query.map(({ property, operator, value }) => {
    const { compare, encode } = codec.field(property);
    return (row: Row): boolean => {
      const own = row[property];
      if (own === undefined || value === undefined) return own === value;
      return compare === undefined ? encode(own) === encode(value) : accepts[operator](compare(own, value));
    };
  });
  return (row) => tests.every((test) => test(row));
}
