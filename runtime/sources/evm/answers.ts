import type { BlockRange, BlockRef } from "../../model/item.js";
import { malformed, RpcFailure } from "../rpc/failure.js";
import { isJsonObject, type JsonObject } from "../rpc/json.js";
import { type Call, type Outcome, resultOf } from "../rpc/reply.js";

/** All hex is in lower case. */
export type Log = {
  readonly address: string;
  readonly topics: readonly string[];
  readonly data: string;
  readonly blockNumber: number;
  readonly blockHash: string;
  /** Newer nodes give it. */
  readonly blockTimestamp: number | undefined;
  readonly transactionHash: string;
  readonly transactionIndex: number;
  readonly logIndex: number;
};

export type Header = BlockRef & { readonly transactionHashes: readonly string[]; readonly json: JsonObject };

/** A height at which the chain made no block, as Filecoin's do. */
export const NULL_ROUND = "null round";
export const ZERO_HASH = `0x${"0".repeat(64)}`;

/** `Number` takes blank text for zero. */
const SPACE = 0x20;
const LOWER_HEX = /^0x[\da-f]*$/;

export function toQuantity(number: number): string {
  return `0x${number.toString(16)}`;
}

export function blockCall(block: number | "latest" | "finalized", withTransactions = false): Call {
  return {
    method: "eth_getBlockByNumber",
    params: [typeof block === "number" ? toQuantity(block) : block, withTransactions],
  };
}

/** Like every parser here, it throws a `malformed` failure, and so the call is made again. */
export function parseQuantity(value: unknown, what: string): number {
  const number = typeof value === "string" && value.charCodeAt(0) > SPACE ? Number(value) : value;
  if (typeof number === "number" && Number.isSafeInteger(number) && number >= 0) return number;
  throw malformed(what);
}

export function parseHex(value: unknown, what: string, bytes?: number): string {
  if (typeof value === "string" && (bytes === undefined || value.length === 2 + 2 * bytes)) {
    if (LOWER_HEX.test(value)) return value;
    if (LOWER_HEX.test(value.toLowerCase())) return value.toLowerCase();
  }
  throw malformed(what);
}

export function parseObject(value: unknown, what: string): JsonObject {
  if (isJsonObject(value)) return value;
  throw malformed(what);
}

export function parseList(value: unknown, what: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw malformed(what);
}

/** Undefined if the node does not have the block. */
export function parseHeader(outcome: Outcome, expectedNumber?: number): Header | typeof NULL_ROUND | undefined {
  if (outcome instanceof RpcFailure && outcome.match(/null round/i)) return NULL_ROUND;
  if (outcome === null || (outcome instanceof RpcFailure && outcome.kind === "behind")) return undefined;
  const json = parseObject(resultOf(outcome), "block");
  const number = parseQuantity(json.number, "block number");
  if (number !== (expectedNumber ?? number)) {
    throw new RpcFailure("malformed", `sent block ${number} when asked for block ${expectedNumber}`);
  }
  return {
    number,
    hash: parseHex(json.hash, "block hash", 32),
    parentHash: parseHex(json.parentHash, "parent hash", 32),
    timestamp: parseQuantity(json.timestamp, "block timestamp"),
    transactionHashes: parseList(json.transactions ?? [], "list of transactions").map(parseTransactionHash),
    json,
  };
}

export function blockRefOf({ number, hash, parentHash, timestamp }: BlockRef): BlockRef {
  return { number, hash, parentHash, timestamp };
}

/** The result of an `eth_getLogs` call that `scanLogs` has read. */
export class ScannedLogs {
  readonly logs: Log[];

  constructor(logs: Log[]) {
    this.logs = logs;
  }
}

/** Logs that are marked as removed are left out. */
export function parseLogs(result: unknown, { fromBlock, toBlock }: BlockRange): Log[] {
  const logs = result instanceof ScannedLogs ? result.logs : parseLogList(result);
  const stray = logs.find(({ blockNumber }) => blockNumber < fromBlock || blockNumber > toBlock);
  if (stray === undefined) return logs;
  throw new RpcFailure("malformed", `sent a log of block ${stray.blockNumber}, which was not asked for`);
}

function parseLogList(result: unknown): Log[] {
  const logs: Log[] = [];
  // What a log shares with the one before it is checked once, and then held once.
  let last: Log | undefined;
  let lastJson: JsonObject = {};
  for (const entry of parseList(result, "list of logs")) {
    const json = parseObject(entry, "log");
    if (json.removed === true) continue;
    const sibling =
      json.blockHash === lastJson.blockHash && json.blockNumber === lastJson.blockNumber ? last : undefined;
    last = {
      address: last && json.address === last.address ? last.address : parseHex(json.address, "log address", 20),
      topics: parseList(json.topics, "list of topics").map(parseTopic),
      data: parseHex(json.data, "log data"),
      blockNumber: sibling?.blockNumber ?? parseQuantity(json.blockNumber, "log block number"),
      blockHash: sibling?.blockHash ?? parseHex(json.blockHash, "log block hash", 32),
      blockTimestamp: sibling?.blockTimestamp ?? parseLogTimestamp(json.blockTimestamp),
      transactionHash: parseHex(json.transactionHash ?? ZERO_HASH, "transaction hash", 32),
      transactionIndex: parseQuantity(json.transactionIndex ?? 0, "transaction index"),
      logIndex: parseQuantity(json.logIndex, "log index"),
    };
    if (last.data.length % 2 !== 0) throw malformed("log data");
    lastJson = json;
    logs.push(last);
  }
  return logs;
}

/** A block lists either its transactions or their hashes. */
function parseTransactionHash(entry: unknown): string {
  return parseHex(isJsonObject(entry) ? entry.hash : entry, "transaction hash", 32);
}

function parseTopic(topic: unknown): string {
  return parseHex(topic, "topic", 32);
}

/** Some nodes fill the field with zero. */
function parseLogTimestamp(value: unknown): number | undefined {
  return value == null ? undefined : parseQuantity(value, "log timestamp") || undefined;
}
