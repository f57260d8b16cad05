import type { AbiParameter } from "viem";
import type { EvmCall } from "../../model/evm-calls.js";
import { blockFields, type EvmField, transactionFields } from "../../model/evm-fields.js";
import type { EvmEvent, FieldSelection } from "../../model/evm.js";

/** What stands in for the values that a test leaves out. Numbers are zero, and lists empty. */
export type Placeholders = { readonly text: string; readonly address: string };

/** For the entries of `simulate`. */
export const SIMULATED: Placeholders = { text: "", address: `0x${"0".repeat(40)}` };

type Values = Record<string, unknown>;

function defaultParam(parameter: AbiParameter, tuples: EvmEvent["tuples"], placeholders: Placeholders): unknown {
  const { type } = parameter;
  const [, element, length] = /^(.*)\[(\d*)\]$/.exec(type) ?? [];
  if (element !== undefined) {
    const one = { ...parameter, type: element };
    return Array.from({ length: Number(length) }, () => defaultParam(one, tuples, placeholders));
  }
  if ("components" in parameter) {
    const values = parameter.components.map((component) => defaultParam(component, tuples, placeholders));
    if (tuples === "array") return values;
    return Object.fromEntries(parameter.components.map(({ name }, position) => [name || position, values[position]]));
  }
  if (/^u?int/.test(type)) return 0n;
  return type === "bool" ? false : type === "address" ? placeholders.address : placeholders.text;
}

export function defaultParams({ abi, paramNames, tuples }: EvmEvent | EvmCall, placeholders: Placeholders): Values {
  const values = abi.inputs.map((input, position) => {
    const isHashed = "indexed" in input && input.indexed && /^tuple|\]$/.test(input.type);
    return [paramNames[position], isHashed ? placeholders.text : defaultParam(input, tuples, placeholders)];
  });
  return Object.fromEntries(values);
}

function defaultField({ type, optional }: EvmField, { text, address }: Placeholders): unknown {
  if (optional) return undefined;
  const scalars: Values = { bigint: 0n, number: 0, string: text, address };
  return scalars[type] ?? [];
}

export function defaultFields(
  fields: FieldSelection,
  placeholders: Placeholders,
): { block: Values; transaction: Values } {
  const block = fields.block.map((name) => [name, defaultField(blockFields[name], placeholders)]);
  const transaction = fields.transaction.map((name) => [name, defaultField(transactionFields[name], placeholders)]);
  return {
    block: { number: 0, timestamp: 0, hash: placeholders.text, ...Object.fromEntries(block) },
    transaction: Object.fromEntries(transaction),
  };
}

/** The given values over the defaults. One that is given as undefined counts as left out. */
export function withDefaults(defaults: Values, given: Readonly<Values> | undefined): Values {
  return { ...defaults, ...Object.fromEntries(Object.entries(given ?? {}).filter(([, value]) => value !== undefined)) };
}
