import type { AbiParameter } from "viem";
import { blockFields, type EvmField, type EvmFieldType, transactionFields } from "../../../model/evm-fields.js";
import type { EvmEvent } from "../../../model/evm.js";
import { isHashed } from "../event-types.js";
import { quote } from "../output.js";
import { fields, type RecordField } from "./syntax.js";

function abiType(parameter: AbiParameter, tuples: EvmEvent["tuples"]): string {
  const element = /^(.*)\[\d*\]$/.exec(parameter.type)?.[1];
  if (element !== undefined) return `array<${abiType({ ...parameter, type: element }, tuples)}>`;
  if (parameter.type === "tuple" && "components" in parameter) {
    const types = parameter.components.map((component) => abiType(component, tuples));
    // ReScript has no tuple of one.
    if (tuples === "array") return types.length > 1 ? `(${types.join(", ")})` : `array<${types[0] ?? "unit"}>`;
    const members = new Map(parameter.components.map(({ name }, position) => [name || `${position}`, types[position]]));
    return `{${[...members].map(([key, type]) => `${quote(key)}: ${type}`).join(", ")}}`;
  }
  if (/^u?int/.test(parameter.type)) return "bigint'";
  return parameter.type === "bool" ? "bool" : parameter.type === "address" ? "address'" : "string";
}

export function paramFields({ abi, paramNames, tuples }: EvmEvent): RecordField[] {
  return abi.inputs.map((input, position) => ({
    key: paramNames[position] ?? `_${position}`,
    type: input.indexed && isHashed(input) ? "string" : abiType(input, tuples),
  }));
}

export function filterFields(event: EvmEvent): RecordField[] {
  return paramFields(event)
    .filter((_, position) => event.abi.inputs[position]?.indexed)
    .map(({ key, type }) => ({ key, type: `SingleOrMultiple.t<${type}>`, optional: true }));
}

const FIELD_TYPES: Record<EvmFieldType, string> = {
  bigint: "bigint'",
  number: "int",
  string: "string",
  address: "address'",
  strings: "array<string>",
  accessList: `array<{"address": address', "storageKeys": array<string>}>`,
  authorizationList: "array<json'>",
};

function selected(all: Readonly<Record<string, EvmField>>, names: readonly string[]): RecordField[] {
  return Object.entries(all)
    .filter(([key]) => names.includes(key))
    .map(([key, field]) => {
      const type = key === "l1FeeScalar" ? "float" : FIELD_TYPES[field.type];
      return { key, type: field.optional ? `option<${type}>` : type };
    });
}

export const blockOf = (names: readonly string[]): RecordField[] => [
  ...fields({ number: "int", timestamp: "int", hash: "string" }),
  ...selected(blockFields, names),
];

export const transactionOf = (names: readonly string[]): RecordField[] => selected(transactionFields, names);

/** What an event of v0 or v1 has beside its parameters. */
export const FLAT_FIELDS = fields({
  chainId: "int",
  srcAddress: "address'",
  logIndex: "int",
  blockNumber: "int",
  blockTimestamp: "int",
  blockHash: "string",
  transactionHash: "string",
  transactionIndex: "int",
  txOrigin: "option<address'>",
  txTo: "option<address'>",
});
