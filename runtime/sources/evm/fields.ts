import {
  type AccessListEntry,
  type Authorization,
  type BlockField,
  blockFields,
  type EvmField,
  type EvmFieldType,
  type TransactionField,
  transactionFields,
} from "../../model/evm-fields.js";
import { RpcFailure } from "../rpc/failure.js";
import { isJsonObject, type JsonObject } from "../rpc/json.js";
import type { FormatAddress } from "./address.js";
import { parseHex, parseList, parseObject, parseQuantity } from "./answers.js";

export type FieldValues = Record<string, unknown>;

/** Where a transaction's field is found. */
export type Origin = "log" | "transaction" | "receipt";

const RECEIPT_FIELDS: ReadonlySet<TransactionField> = new Set([
  "cumulativeGasUsed",
  "effectiveGasPrice",
  "gasUsed",
  "contractAddress",
  "logsBloom",
  "root",
  "status",
  "l1Fee",
  "l1GasPrice",
  "l1GasUsed",
  "l1FeeScalar",
  "gasUsedForL1",
] as const);

export function originOf(field: TransactionField): Origin {
  if (field === "hash" || field === "transactionIndex") return "log";
  return RECEIPT_FIELDS.has(field) ? "receipt" : "transaction";
}

export function readBlockFields(json: JsonObject, names: readonly BlockField[], format: FormatAddress): FieldValues {
  return Object.fromEntries(names.map((name) => [name, readField(name, blockFields[name], json[name], format)]));
}

/** From a transaction or a receipt. `effectiveGasPrice` is left undefined where the receipt predates it. */
export function readTransactionFields(
  json: JsonObject,
  names: readonly TransactionField[],
  format: FormatAddress,
): FieldValues {
  const values: FieldValues = {};
  for (const name of names) {
    const value = json[name === "kind" ? "type" : name] ?? standIn(name, json);
    if (value != null || name !== "effectiveGasPrice") {
      values[name] = readField(name, transactionFields[name], value, format);
    }
  }
  return values;
}

/** Tempo's transactions of many calls have no input or value of their own. */
function standIn(name: TransactionField, json: JsonObject): string | undefined {
  if (json.calls === undefined) return undefined;
  return name === "input" ? "0x" : name === "value" ? "0x0" : undefined;
}

function readField(name: string, { type, optional }: EvmField, value: unknown, format: FormatAddress): unknown {
  // Some nodes write an absent address as empty hex.
  const isAbsent = value == null || (type === "address" && (value === "0x" || value === ""));
  if (!isAbsent) return convert(type, value, `"${name}" field`, format);
  if (optional) return undefined;
  throw new RpcFailure("unsupported", `does not give the field "${name}", which field_selection asks for`);
}

function convert(type: EvmFieldType, value: unknown, what: string, format: FormatAddress): unknown {
  const address = (text: unknown): string => format(parseHex(text, what, 20).slice(2));
  const strings = (list: unknown): string[] => parseList(list, what).map((text) => parseHex(text, what));
  const objects = (): JsonObject[] => parseList(value, what).map((entry) => parseObject(entry, what));
  switch (type) {
    case "bigint":
      return parseBigInt(value, what);
    case "number":
      // Optimism's `l1FeeScalar` is a decimal fraction.
      return typeof value === "string" && /^\d+\.\d+$/.test(value) ? Number(value) : parseQuantity(value, what);
    case "string":
      return parseHex(typeof value === "number" ? `0x${value.toString(16)}` : value, what);
    case "address":
      return address(value);
    case "strings":
      return strings(value);
    case "accessList":
      return objects().map((entry): AccessListEntry => ({
        address: address(entry.address),
        storageKeys: strings(entry.storageKeys ?? []),
      }));
    case "authorizationList":
      return objects().map((entry): Authorization => {
        // Frontier nodes have names of their own, and nest the signature.
        const { yParity, v, odd_y_parity: isOdd, r, s } = isJsonObject(entry.signature) ? entry.signature : entry;
        return {
          chainId: parseBigInt(entry.chainId ?? entry.chain_id, what),
          address: address(entry.address),
          // Anyone can put a nonce of 64 bits on the chain, and that must not stop the indexer.
          nonce: Number(parseBigInt(entry.nonce, what)),
          yParity: Number(typeof isOdd === "boolean" ? isOdd : parseBigInt(yParity ?? v, what)),
          r: parseHex(r, what),
          s: parseHex(s, what),
        };
      });
  }
}

export function parseBigInt(value: unknown, what: string): bigint {
  if (value === "0x") return 0n;
  if (typeof value === "string" && /^(0x[\da-f]+|\d+)$/i.test(value)) return BigInt(value);
  return BigInt(parseQuantity(value, what));
}
