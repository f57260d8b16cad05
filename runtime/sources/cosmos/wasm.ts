import { isJsonObject, parseJson } from "../rpc/json.js";
import type { Decoding, WasmCall } from "./payloads.js";

export const EXECUTE_CONTRACT = "/cosmwasm.wasm.v1.MsgExecuteContract";

/** Contracts themselves read no deeper, and whatever walks a payload later does so by recursion. */
const MAX_DEPTH = 128;
const TOKENS = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\d[\d.eE+-]*|[[\]{}]/g;

/** A contract's JSON, with whole numbers past 2^53 as text. Undefined if it is not JSON, or is nested too deep. */
export function parseWasmJson(bytes: Uint8Array): unknown {
  let [depth, deepest] = [0, 0];
  const exact = Buffer.from(bytes)
    .toString()
    .replace(TOKENS, (token) => {
      if (token === "[" || token === "{") deepest = Math.max(deepest, ++depth);
      if (token === "]" || token === "}") depth--;
      return /^-?\d{16,}$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
    });
  return deepest > MAX_DEPTH ? undefined : parseJson(exact);
}

export function toWasmJson(value: unknown): Uint8Array {
  // A contract's large integers are text.
  return Buffer.from(
    JSON.stringify(value ?? null, (_, part: unknown) => (typeof part === "bigint" ? `${part}` : part)),
  );
}

export function wasmCallOf({ typeUrl, value }: Decoding): WasmCall | undefined {
  if (typeUrl !== EXECUTE_CONTRACT || !isJsonObject(value)) return undefined;
  const json = ArrayBuffer.isView(value.msg) ? parseWasmJson(value.msg as Uint8Array) : undefined;
  const contract = String(value.contract).toLowerCase();
  // A variant with no fields is only its name.
  if (typeof json === "string") return { contract, method: json, args: undefined };
  const [only, ...others] = isJsonObject(json) ? Object.entries(json) : [];
  return only === undefined || others.length > 0
    ? { contract, method: undefined, args: json }
    : { contract, method: only[0], args: only[1] };
}
