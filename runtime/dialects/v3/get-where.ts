import { SluiceError } from "../../model/errors.js";
import type { Condition, Id, Operator, Row, RowQuery } from "../../model/row.js";
import type { Entity } from "../../model/schema.js";
import { compareText } from "../../model/text.js";
import { readOptions, show } from "../../model/values.js";

const OPERATORS: Readonly<Record<string, Operator>> = { _eq: "eq", _gt: "gt", _gte: "gte", _lt: "lt", _lte: "lte" };
const OPERATOR_NAMES = [...Object.keys(OPERATORS), "_in"];

const MAX_QUERIES = 100_000;

/** The queries whose rows together answer a `getWhere` filter: one, or one for each combination of `_in` values. */
export function toQueries(filter: unknown, entity: Entity): RowQuery[] {
  const what = `${entity.name}.getWhere`;
  const properties = entity.fields.map(({ property }) => property);
  const choices: Condition[][] = [];
  for (const [property, written] of Object.entries(readOptions(filter, `The filter of ${what}`, properties))) {
    for (const [name, value] of Object.entries(readOptions(written, `"${property}" in ${what}`, OPERATOR_NAMES))) {
      const operator = OPERATORS[name];
      if (operator !== undefined) choices.push([{ property, operator, value }]);
      else if (Array.isArray(value)) choices.push(value.map((one) => ({ property, operator: "eq", value: one })));
      else throw new SluiceError(`"_in" in ${what} must be an array, not ${show(value)}.`);
    }
  }
  if (choices.length === 0) {
    throw new SluiceError(`${what} needs at least one condition.`, { hint: "For example: { owner: { _eq: id } }." });
  }
  if (choices.reduce((count, choice) => count * choice.length, 1) > MAX_QUERIES) {
    throw new SluiceError(`The "_in" lists of ${what} have more than ${MAX_QUERIES} combinations.`);
  }
  return choices.reduce<RowQuery[]>(
    (queries, choice) => queries.flatMap((query) => choice.map((condition) => [...query, condition])),
    [[]],
  );
}

function compareIds(a: Id, b: Id): number {
  if (typeof a === "string" && typeof b === "string") return compareText(a, b);
  return a < b ? -1 : Number(a > b);
}

/** Each row once, in the order of ids. */
export function mergeRows(answers: readonly Row[][]): Row[] {
  const rows = new Map(answers.flat().map((row) => [row.id, row]));
  return [...rows.values()].sort((a, b) => compareIds(a.id, b.id));
}
