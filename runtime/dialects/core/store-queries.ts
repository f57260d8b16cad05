import type { EntityAccess } from "../../engine/handler.js";
import { SluiceError } from "../../model/errors.js";
import type { Id, PageQuery, Row, RowFilter } from "../../model/row.js";
import type { Entity } from "../../model/schema.js";
import { isFields, show } from "../../model/values.js";

const DEFAULT_LIMIT = 100;
const MAX_COUNT = 2 ** 31 - 1;
const OPTIONS = ["limit", "offset", "orderBy", "orderDirection"];

/** Reads the arguments of `getByFields`. The engine checks the fields and their values. */
export function toPageQuery({ name }: Entity, filters: unknown, options: unknown = {}): PageQuery {
  const refuse = (expected: string, found: unknown): never => {
    throw new SluiceError(`A query on ${name} takes ${expected}, not ${show(found)}.`);
  };
  const toFilter = (filter: unknown): RowFilter => {
    if (!Array.isArray(filter) || filter.length !== 3) return refuse("each filter as [field, operator, value]", filter);
    const [property, operator, value] = filter as [string, unknown, unknown];
    if (operator === "=" || operator === "!=") return { property, values: [value], negated: operator === "!=" };
    if (operator !== "in" && operator !== "!in") return refuse('the operators "=", "!=", "in" and "!in"', operator);
    if (!Array.isArray(value)) return refuse(`an array after "${operator}"`, value);
    return { property, values: [...(value as unknown[])], negated: operator === "!in" };
  };
  const toCount = (option: string, value: unknown): number =>
    typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= MAX_COUNT
      ? value
      : refuse(`a whole number from 0 to ${MAX_COUNT} as its ${option}`, value);

  if (!Array.isArray(filters)) return refuse("an array of filters", filters);
  if (!isFields(options)) return refuse("an object of options", options);
  for (const key of Object.keys(options)) if (!OPTIONS.includes(key)) refuse(`the options ${OPTIONS.join(", ")}`, key);
  const { limit = DEFAULT_LIMIT, offset = 0, orderBy = "id", orderDirection = "ASC" } = options;
  if (orderDirection !== "ASC" && orderDirection !== "DESC") refuse('"ASC" or "DESC" as its direction', orderDirection);
  return {
    filters: filters.map(toFilter),
    orderBy: String(orderBy),
    descending: orderDirection === "DESC",
    limit: toCount("limit", limit),
    offset: toCount("offset", offset),
  };
}

export function listOf(method: string, { name }: Entity, list: unknown): readonly unknown[] {
  if (Array.isArray(list)) return list;
  throw new SluiceError(`${name}.${method} takes an array, not ${show(list)}.`);
}

/** The fields that `bulkUpdate` is to change. */
export function fieldsOf(entity: Entity, fields: unknown): readonly string[] {
  const known = entity.fields.map(({ property }) => property);
  return listOf("bulkUpdate", entity, fields).map((field) => {
    if (typeof field === "string" && known.includes(field)) return field;
    throw new SluiceError(`${entity.name} has no field ${show(field)}.`, {
      hint: `Its fields are: ${known.join(", ")}.`,
    });
  });
}

/**
 * Loads the rows' ids together, then stores what `merge` makes of each row and the one that is there, if anything.
 * `access` is asked anew after the wait, since the handler may have finished meanwhile.
 */
export async function mergeRows(
  access: () => EntityAccess,
  entity: Entity,
  rows: readonly unknown[],
  merge: (given: Row, current: Row | undefined) => object | undefined,
): Promise<void> {
  const given = rows.map((row): Row => {
    if (isFields(row)) return { ...row, id: row.id as Id };
    throw new SluiceError(`A row of ${entity.name} must be an object, not ${show(row)}.`);
  });
  await Promise.all(given.map(async ({ id }) => access().get(id)));
  const table = access();
  for (const row of given) {
    // An earlier row of the list, or another call in the same handler, may have written it.
    const current = table.peek(row.id);
    const merged = merge(row, typeof current === "object" ? current : undefined);
    if (merged !== undefined) table.set(merged);
  }
}
