import type { BlockRange, BlockRef } from "../../model/item.js";
import { type Log, parseHex, parseList, parseLogs, parseObject, parseQuantity } from "../evm/answers.js";
import { malformed, RpcFailure } from "../rpc/failure.js";
import type { JsonObject } from "../rpc/json.js";

export type BlockRow = BlockRef & { readonly row: JsonObject };

/** The two ends of the newest blocks that a query went through, whether or not they are in its rows. */
export type RollbackGuard = {
  readonly firstBlock: number;
  readonly firstParentHash: string;
  readonly lastBlock: number;
  readonly lastHash: string;
};

/** Everything that a query selects from its first block to `toBlock`. */
export type Answer = {
  readonly toBlock: number;
  readonly logs: readonly Log[];
  readonly blocks: readonly BlockRow[];
  readonly transactions: readonly JsonObject[];
  readonly guard: RollbackGuard | undefined;
};

export function parseAnswer(json: JsonObject, asked: BlockRange): Answer {
  const toBlock = Math.min(parseQuantity(json.next_block, "next_block") - 1, asked.toBlock);
  if (toBlock < asked.fromBlock) throw new RpcFailure("behind", `has not reached block ${asked.fromBlock}`);
  // The rows come in batches, each of which leaves out the tables that it has nothing for.
  const batches = [json.data].flat().map((batch) => parseObject(batch, "batch of rows"));
  const rowsOf = (table: string): JsonObject[] =>
    batches.flatMap((batch) => parseList(batch[table] ?? [], `list of ${table}`)).map((row) => parseObject(row, "row"));
  const blocks = rowsOf("blocks").map(parseBlock);
  if (blocks.some(({ number }) => number < asked.fromBlock || number > toBlock)) throw malformed("list of blocks");
  return {
    toBlock,
    logs: parseLogs(rowsOf("logs").map(asRpcLog), { fromBlock: asked.fromBlock, toBlock }),
    blocks,
    transactions: rowsOf("transactions"),
    guard: json.rollback_guard == null ? undefined : parseGuard(parseObject(json.rollback_guard, "rollback guard")),
  };
}

function asRpcLog(row: JsonObject): JsonObject {
  const topics = [row.topic0, row.topic1, row.topic2, row.topic3];
  while (topics.length > 0 && topics.at(-1) == null) topics.pop();
  return {
    address: row.address,
    topics,
    data: row.data,
    blockNumber: row.block_number,
    blockHash: row.block_hash,
    transactionHash: row.transaction_hash,
    transactionIndex: row.transaction_index,
    logIndex: row.log_index,
    removed: row.removed,
  };
}

function parseBlock(row: JsonObject): BlockRow {
  return {
    number: parseQuantity(row.number, "block number"),
    hash: parseHex(row.hash, "block hash", 32),
    parentHash: parseHex(row.parent_hash, "parent hash", 32),
    timestamp: parseQuantity(row.timestamp, "block timestamp"),
    row,
  };
}

function parseGuard(json: JsonObject): RollbackGuard {
  return {
    firstBlock: parseQuantity(json.first_block_number, "rollback guard"),
    firstParentHash: parseHex(json.first_parent_hash, "rollback guard", 32),
    lastBlock: parseQuantity(json.block_number, "rollback guard"),
    lastHash: parseHex(json.hash, "rollback guard", 32),
  };
}
