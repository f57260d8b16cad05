import { SluiceError } from "../../model/errors.js";
import { encodeCell, type FieldCodec, type RowCodec } from "../../model/row-codec.js";
import type { Row, RowFilter, SortedQuery } from "../../model/row.js";
import { normalizeQuery } from "./row-query.js";

function orderedField(codec: RowCodec, property: string): FieldCodec {
  const field = codec.field(property);
  if (field.compare !== undefined) return field;
  throw new SluiceError(`${codec.entity.name}.${property} is a list or Json, which a query cannot filter or sort by.`);
}

/** Checks a handler's query, and gives its values the form that rows have. */
export function normalizeSorted(codec: RowCodec, { filters, orderBy, descending }: SortedQuery): SortedQuery {
  const normalize = ({ property, values, negated }: RowFilter): RowFilter => {
    orderedField(codec, property);
    const normal = values.map((value) => normalizeQuery(codec, [{ property, operator: "eq", value }])[0]?.value);
    return { property, values: normal, negated };
  };
  return { filters: filters.map(normalize), orderBy: orderedField(codec, orderBy).property, descending };
}

function filterCells(codec: RowCodec, { property, values }: RowFilter): (string | null)[] {
  const { encode } = codec.field(property);
  return values.map((value) => (value === undefined ? null : encode(value)));
}

/** Equal for equal queries. */
export function sortedKey(codec: RowCodec, { filters, orderBy, descending }: SortedQuery): string {
  const parts = filters.map((filter) => [filter.property, filter.negated, filterCells(codec, filter)]);
  return JSON.stringify([parts, orderBy, descending]);
}

export function filterMatcher(codec: RowCodec, { filters }: SortedQuery): (row: Row) => boolean {
  const tests = filters.map((filter) => {
    const [field, cells] = [codec.field(filter.property), new Set(filterCells(codec, filter))];
    return (row: Row): boolean => cells.has(encodeCell(field, row)) !== filter.negated;
  });
  return (row) => tests.every((test) => test(row));
}

/** By the field with nulls last, then by id. Descending is the exact reverse. */
export function rowOrder(codec: RowCodec, { orderBy, descending }: SortedQuery): (a: Row, b: Row) => number {
  const { compare } = codec.field(orderBy);
  const ascending = (a: Row, b: Row): number => {
    const [x, y] = [a[orderBy], b[orderBy]];
    const byField =
      x === undefined || y === undefined ? Number(x === undefined) - Number(y === undefined) : compare?.(x, y);
    return byField || (codec.id.compare?.(a.id, b.id) ?? 0);
  };
  return descending ? (a, b) => ascending(b, a) : ascending;
}
