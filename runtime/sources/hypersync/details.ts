import type { FieldSelection } from "../../model/evm.js";
import type { FormatAddress } from "../evm/address.js";
import { parseHex, parseQuantity } from "../evm/answers.js";
import { type Details, keyOf } from "../evm/fetch-details.js";
import { type FieldValues, readBlockFields, readTransactionFields } from "../evm/fields.js";
import type { Matches } from "../evm/selection.js";
import type { WantedTransaction } from "../evm/transactions.js";
import { RpcFailure } from "../rpc/failure.js";
import { isJsonObject, type JsonObject } from "../rpc/json.js";
import type { Answer } from "./answer.js";
import { columnOf } from "./query.js";

/** The fields of the matched logs' blocks and transactions, from the rows that were joined to them. */
export function detailsOf(answer: Answer, { logs }: Matches, fields: FieldSelection, format: FormatAddress): Details {
  const blockRows = new Map(answer.blocks.map((block) => [block.number, block]));
  const transactionRows = new Map(
    answer.transactions.map((row) => {
      const blockNumber = parseQuantity(row.block_number, "transaction block number");
      return [keyOf({ blockNumber, transactionHash: parseHex(row.hash, "transaction hash", 32) }), row];
    }),
  );
  const readBlock = rowReader(fields.block, (json) => readBlockFields(json, fields.block, format));
  const readTransaction = rowReader(fields.transaction, (json) =>
    readTransactionFields(json, fields.transaction, format),
  );
  const names = new Set(fields.transaction);

  const blocks = new Map<number, { timestamp: number; values: FieldValues }>();
  const transactions = new Map<string, WantedTransaction>();
  for (const log of logs) {
    const block = blockRows.get(log.blockNumber);
    if (block?.hash !== log.blockHash) {
      throw new RpcFailure("malformed", `sent logs of block ${log.blockNumber} without that block`);
    }
    if (!blocks.has(block.number)) blocks.set(block.number, { ...block, values: readBlock(block.row) });
    if (names.size === 0) continue;
    // A chain's own system events have no transaction, and their fields stay empty.
    const row = transactionRows.get(keyOf(log));
    if (row === undefined || transactions.has(keyOf(log))) continue;
    const values = readTransaction(row);
    if (names.has("effectiveGasPrice")) values.effectiveGasPrice ??= values.gasPrice;
    transactions.set(keyOf(log), { block, hash: log.transactionHash, fields: names, values });
  }
  return { blocks, transactions };
}

/** Gives `read` each row under the names, and in the forms, that a node would use. */
function rowReader(
  names: readonly string[],
  read: (json: JsonObject) => FieldValues,
): (row: JsonObject) => FieldValues {
  const columns = names.map((name) => [name === "kind" ? "type" : name, columnOf(name)] as const);
  return (row) => {
    try {
      return read(Object.fromEntries(columns.map(([name, column]) => [name, asRpcValue(name, row[column])])));
    } catch (error) {
      // A column's form does not change from one try to the next.
      throw error instanceof RpcFailure ? new RpcFailure("unsupported", error.message) : error;
    }
  };
}

function asRpcValue(name: string, value: unknown): unknown {
  if (typeof value === "number" && !Number.isInteger(value)) return value.toFixed(18);
  if (typeof value === "string" && (name === "uncles" || name === "blobVersionedHashes")) {
    return (value.slice(2).match(/.{1,64}/g) ?? []).map((digits) => `0x${digits}`);
  }
  return Array.isArray(value) ? value.map((entry) => (isJsonObject(entry) ? camelCaseKeys(entry) : entry)) : value;
}

function camelCaseKeys(entry: JsonObject): JsonObject {
  const camelCase = (key: string): string => key.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(entry).map(([key, value]) => [camelCase(key), value]));
}
