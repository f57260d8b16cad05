import {
  type Abi,
  type AbiFunction,
  type AbiParameter,
  decodeErrorResult,
  decodeFunctionResult,
  encodeFunctionData,
  getAbiItem,
  type Hex,
} from "viem";
import { messageOf, SluiceError } from "../../../model/errors.js";
import type { ReadError, ReadResult } from "./types.js";

export type ContractRead = { readonly abi: Abi; readonly functionName: string; readonly args?: readonly unknown[] };

/** A read's input, and the function that it calls. A mistake in the arguments is the handler's, and is thrown. */
export function encodeRead({ abi, functionName, args = [] }: ContractRead): { data: Hex; item: AbiFunction } {
  if (!Array.isArray(abi) || abi.some((entry) => typeof entry !== "object")) {
    throw new SluiceError('"abi" of readContract must be a JSON ABI.', { hint: "viem's parseAbi makes one." });
  }
  const functions: readonly AbiFunction[] = abi.filter(({ type }) => type === "function");
  const item = getAbiItem({ abi: functions, name: functionName, args });
  if (item === undefined) throw new SluiceError(`The ABI given to readContract has no function "${functionName}".`);
  try {
    return { data: encodeFunctionData({ abi: [item], args }), item };
  } catch (cause) {
    throw new SluiceError(`The arguments do not fit ${functionName}: ${firstLine(cause)}`, { cause });
  }
}

export function decodeRead(item: AbiFunction, data: Hex, isLowerCase: boolean): ReadResult<unknown> {
  if (data === "0x" && item.outputs.length > 0) {
    return failure({ kind: "empty", message: `${item.name} returned no data: there may be no contract.`, data });
  }
  try {
    const result: unknown = decodeFunctionResult({ abi: [item], data });
    const [only, ...more] = item.outputs;
    if (!isLowerCase || only === undefined) return { status: "success", result };
    const whole = more.length === 0 ? only : { type: "tuple", components: item.outputs };
    return { status: "success", result: lowerAddresses(whole, result) };
  } catch {
    return failure({ kind: "undecodable", message: `What ${item.name} returned does not fit its ABI.`, data });
  }
}

/** Names the error where it is `Error(string)`, `Panic(uint256)` or one of the ABI's own. */
export function revertOf(data: Hex, abi: Abi = []): ReadResult<never> {
  try {
    const { errorName, args = [] } = decodeErrorResult({ abi, data });
    const reason = errorName === "Error" ? String(args[0]) : errorName;
    return failure({ kind: "reverted", message: `The call reverted: ${reason}`, data, errorName, args });
  } catch {
    return failure({ kind: "reverted", message: "The call reverted.", data });
  }
}

function failure(error: ReadError): ReadResult<never> {
  return { status: "failure", error };
}

function firstLine(error: unknown): string {
  return messageOf(error).split("\n", 1).join();
}

function lowerAddresses(parameter: AbiParameter, value: unknown): unknown {
  if (parameter.type === "address") return String(value).toLowerCase();
  const element = /^(.*)\[\d*\]$/.exec(parameter.type)?.[1];
  if (element !== undefined && Array.isArray(value)) {
    return value.map((one) => lowerAddresses({ ...parameter, type: element }, one));
  }
  if (!("components" in parameter)) return value;
  const { components } = parameter;
  if (Array.isArray(value)) return components.map((component, i) => lowerAddresses(component, value[i]));
  const members = value as Readonly<Record<string, unknown>>;
  return Object.fromEntries(components.map((one) => [one.name, lowerAddresses(one, members[one.name ?? ""])]));
}
