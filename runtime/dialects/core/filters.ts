import { SluiceError } from "../../model/errors.js";
import type { ParamFilter, ParamMatch } from "../../model/item.js";
import { listNames } from "../../model/names.js";
import type { Trigger } from "../../model/project.js";
import { isCallback, isFields, show, toList } from "../../model/values.js";

/**
 * Stands for all of a contract's addresses, future ones included, in the arguments of a computed filter. It has no
 * letters, so it survives lower-casing and checksumming.
 */
export const CONTRACT_ADDRESSES = "0x5101035101035101035101035101035101035101";

/** What an `eventFilters` option, which may be a function, says for one chain. */
export function computeFilters(eventFilters: unknown, chainId: number): unknown {
  if (!isCallback(eventFilters)) return eventFilters;
  const filters = eventFilters({ chainId, addresses: [CONTRACT_ADDRESSES] });
  if (filters !== undefined) return filters;
  throw new SluiceError(`The "eventFilters" function returned nothing for chain ${chainId}.`, {
    hint: "Return {} to match every event, or [] to match none.",
  });
}

/** Reads one filter object, or a list of alternatives. Undefined matches every event. */
export function readFilters(written: unknown, trigger: Trigger): ParamFilter[] | undefined {
  if (written === undefined) return undefined;
  const filters = toList(written).map((filter) => readFilter(filter, trigger));
  if (filters.some((filter) => Object.keys(filter).length === 0)) return undefined;
  return filters.filter((filter) => Object.values(filter).every(canMatch));
}

function canMatch({ values, contractAddresses }: ParamMatch): boolean {
  return contractAddresses || values.length > 0;
}

function readFilter(filter: unknown, trigger: Trigger): ParamFilter {
  if (!isFields(filter)) {
    throw new SluiceError(`A filter of ${trigger.name} must be an object of indexed parameters, not ${show(filter)}.`);
  }
  const matches: [string, ParamMatch][] = [];
  for (const [name, written] of Object.entries(filter)) {
    const type = indexedType(name, trigger);
    if (written === undefined) continue;
    const all = toList(written).map((value) => readValue(value, type, `"${name}" of ${trigger.name}`));
    const values = all.filter((value) => type !== "address" || value !== CONTRACT_ADDRESSES);
    matches.push([name, { values: [...new Set(values)], contractAddresses: values.length < all.length }]);
  }
  return Object.fromEntries(matches);
}

function indexedType(name: string, { name: event, abi, paramNames }: Trigger): string {
  const input = abi.inputs[paramNames.indexOf(name)];
  if (input?.indexed) return input.type;
  const indexed = paramNames.filter((_, position) => abi.inputs[position]?.indexed);
  const cause = input === undefined ? `${event} has no parameter "${name}"` : `"${name}" of ${event} is not indexed`;
  throw new SluiceError(`${cause}, so it cannot be filtered on.`, {
    hint: listNames("Its indexed parameters are", indexed),
  });
}

type ValueReader = { readonly expected: string; readonly read: (value: unknown) => unknown };

function readValue(value: unknown, type: string, what: string): unknown {
  const { expected, read } = readerOf(type);
  const result = read(value);
  if (result !== undefined) return result;
  throw new SluiceError(`The filter on ${what} needs ${expected}, not ${show(value)}.`);
}

function readerOf(type: string): ValueReader {
  const integer = /^(u?)int(\d*)$/.exec(type);
  if (integer) return integerReader(type, integer[1] === "u", Number(integer[2] || 256));
  const size = /^bytes(\d+)$/.exec(type)?.[1];
  if (size !== undefined) return hexReader(`${size} bytes in hex`, Number(size));
  switch (type) {
    case "address":
      return hexReader("an address", 20);
    case "bytes":
      return hexReader("bytes in hex");
    case "bool":
      return { expected: "true or false", read: (value) => (typeof value === "boolean" ? value : undefined) };
    case "string":
      return { expected: "a string", read: (value) => (typeof value === "string" ? value : undefined) };
    default:
      return hexReader(`the 32-byte hash that the log holds for its ${type}`, 32);
  }
}

function hexReader(expected: string, sizeBytes?: number): ValueReader {
  const pattern = new RegExp(`^0x([0-9a-f]{2})${sizeBytes === undefined ? "*" : `{${sizeBytes}}`}$`, "i");
  return {
    expected,
    read: (value) => (typeof value === "string" && pattern.test(value) ? value.toLowerCase() : undefined),
  };
}

function integerReader(type: string, isUnsigned: boolean, bits: number): ValueReader {
  return {
    expected: `a bigint that fits ${type}`,
    read(value) {
      const integer = typeof value === "number" && Number.isSafeInteger(value) ? BigInt(value) : value;
      if (typeof integer !== "bigint") return undefined;
      const wrapped = isUnsigned ? BigInt.asUintN(bits, integer) : BigInt.asIntN(bits, integer);
      return wrapped === integer ? integer : undefined;
    },
  };
}
