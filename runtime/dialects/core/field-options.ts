import { SluiceError } from "../../model/errors.js";
import { blockFields, transactionFields } from "../../model/evm-fields.js";
import type { FieldSelection } from "../../model/evm.js";
import { listNames } from "../../model/names.js";
import { readOptions, show } from "../../model/values.js";

/** A handler's `fields` option. */
export function readFields(fields: unknown, owners = ["block", "transaction"]): FieldSelection | undefined {
  if (fields === undefined) return undefined;
  const { block = [], transaction = [] } = readOptions(fields, '"fields"', owners);
  return {
    block: readFieldNames(block, "block", blockFields, ["number", "timestamp", "hash"]),
    transaction: readFieldNames(transaction, "transaction", transactionFields, []),
  };
}

function readFieldNames<Name extends string>(
  names: unknown,
  owner: string,
  selectable: Readonly<Record<Name, unknown>>,
  alwaysThere: readonly string[],
): Name[] {
  if (!Array.isArray(names)) throw new SluiceError(`"fields.${owner}" must be an array, not ${show(names)}.`);
  const known = [...alwaysThere, ...Object.keys(selectable)];
  for (const name of names) {
    if (known.includes(name)) continue;
    throw new SluiceError(`A ${owner} has no field ${show(name)}.`, { hint: listNames("Its fields are", known) });
  }
  return [...new Set(names)].filter((name): name is Name => Object.hasOwn(selectable, name));
}
