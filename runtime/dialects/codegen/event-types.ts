import type { AbiParameter } from "viem";
import type { EvmCall } from "../../model/evm-calls.js";
import { blockFields, type EvmField, type EvmFieldType, transactionFields } from "../../model/evm-fields.js";
import type { EvmEvent } from "../../model/evm.js";
import { isIdentifier, type Member, quote } from "./output.js";

/** Where dialects differ in the types of values. */
export type TypeStyle = { readonly address: string; readonly readonlyLists: boolean };

export function listOf(element: string, style: TypeStyle): string {
  const item = /^(?:readonly|\{|.*\|)/.test(element) ? `(${element})` : element;
  return `${style.readonlyLists ? "readonly " : ""}${item}[]`;
}

function abiType(parameter: AbiParameter, tuples: EvmEvent["tuples"], style: TypeStyle): string {
  const element = /^(.*)\[\d*\]$/.exec(parameter.type)?.[1];
  if (element !== undefined) return listOf(abiType({ ...parameter, type: element }, tuples, style), style);
  if (parameter.type === "tuple" && "components" in parameter) {
    const types = parameter.components.map((component) => abiType(component, tuples, style));
    if (tuples === "array") return `[${types.join(", ")}]`;
    const keys = parameter.components.map(({ name }, position) => name || String(position));
    const members = new Map(keys.map((key, position) => [isIdentifier(key) ? key : quote(key), types[position]]));
    return `{ ${[...members].map(([key, type]) => `readonly ${key}: ${type}`).join("; ")} }`;
  }
  if (/^u?int/.test(parameter.type)) return "bigint";
  return parameter.type === "bool" ? "boolean" : parameter.type === "address" ? style.address : "string";
}

/** A log holds only the hash of such a value when it is indexed. */
export function isHashed({ type }: AbiParameter): boolean {
  return /^(?:string|bytes|tuple|.*\])$/.test(type);
}

function fieldType({ type, optional }: EvmField, style: TypeStyle): string {
  const types: Record<EvmFieldType, string> = {
    bigint: "bigint",
    number: "number",
    string: "string",
    address: style.address,
    strings: listOf("string", style),
    accessList: listOf("$envio.internal.core.AccessListEntry", style),
    authorizationList: listOf("$envio.internal.core.Authorization", style),
  };
  return optional ? `${types[type]} | undefined` : types[type];
}

function selected(all: Readonly<Record<string, EvmField>>, names: readonly string[], style: TypeStyle): Member[] {
  return Object.entries(all)
    .filter(([name]) => names.includes(name))
    .map(([name, field]) => ({ name, type: fieldType(field, style) }));
}

export function blockType(names: readonly string[], style: TypeStyle): Member[] {
  return [
    { name: "number", type: "number" },
    { name: "timestamp", type: "number", docs: "Seconds since 1970." },
    { name: "hash", type: "string" },
    ...selected(blockFields, names, style),
  ];
}

export function transactionType(names: readonly string[], style: TypeStyle): Member[] {
  return selected(transactionFields, names, style);
}

/** The members of a `CallModel`. */
export function callModel({ abi, paramNames, tuples, fields, internal }: EvmCall, style: TypeStyle): Member[] {
  const params = abi.inputs.map((input, position) => ({
    name: paramNames[position] ?? `_${position}`,
    type: abiType(input, tuples, style),
  }));
  const results = internal ? abi.outputs.map((output) => abiType(output, tuples, style)) : [];
  return [
    { name: "params", type: params },
    { name: "result", type: results.length > 1 ? `[${results.join(", ")}]` : (results[0] ?? "undefined") },
    { name: "block", type: blockType(fields.block, style) },
    { name: "transaction", type: transactionType(fields.transaction, style) },
  ];
}

/** The members of an `EventModel`. */
export function eventModel({ abi, paramNames, tuples, fields }: EvmEvent, style: TypeStyle): Member[] {
  const inputs = abi.inputs.map((input, position) => ({ input, name: paramNames[position] ?? `_${position}` }));
  const params = inputs.map(({ input, name }): Member => {
    if (input.indexed && isHashed(input)) return { name, type: "string", docs: `The hash of the ${input.type}.` };
    return { name, type: abiType(input, tuples, style) };
  });
  const filter = inputs
    .filter(({ input }) => input.indexed)
    .map(({ input, name }): Member => {
      const value = isHashed(input) ? "string" : abiType(input, tuples, { ...style, address: "string" });
      return { name, optional: true, type: `$envio.internal.core.OneOrMany<${value}>` };
    });
  return [
    { name: "params", type: params.length === 0 ? "undefined" : params },
    { name: "filter", type: filter.length === 0 ? "{ readonly [parameter: string]: never }" : filter },
    { name: "block", type: blockType(fields.block, style) },
    { name: "transaction", type: transactionType(fields.transaction, style) },
  ];
}
