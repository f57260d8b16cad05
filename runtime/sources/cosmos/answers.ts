// CometBFT's answers, from 0.34 to 1.x, checked once. Empty lists may be null or absent, and so may zeros.
import { malformed, RpcFailure } from "../rpc/failure.js";
import { isJsonObject, type JsonObject } from "../rpc/json.js";
import { type Outcome, resultOf } from "../rpc/reply.js";
import type { Block } from "./payloads.js";

export type Status = { readonly chainId: string; readonly number: number; readonly hash: string };

/** `transactions` are in base64. */
export type Body = { readonly block: Block; readonly transactions: readonly string[] };

export type RawEvent = {
  readonly type?: string | null;
  readonly attributes?: readonly { readonly key?: string | null; readonly value?: string | null }[] | null;
};

export type TransactionResult = {
  readonly code: number;
  readonly codespace: string;
  readonly log: string;
  readonly gasWanted: bigint;
  readonly gasUsed: bigint;
  readonly events: readonly RawEvent[];
};

export type Results = {
  readonly transactions: readonly TransactionResult[];
  /** Up to 0.37. */
  readonly begin: readonly RawEvent[];
  readonly end: readonly RawEvent[];
  /** Both of those, from 0.38. */
  readonly finalize: readonly RawEvent[];
};

function objectOf(value: unknown, what: string): JsonObject {
  if (isJsonObject(value)) return value;
  throw malformed(what);
}

function listOf(value: unknown, what: string): readonly unknown[] {
  if (value == null || Array.isArray(value)) return value ?? [];
  throw malformed(what);
}

const isText = (value: unknown): value is string | null | undefined => value == null || typeof value === "string";

function textOf(value: unknown, what: string): string {
  if (isText(value)) return value ?? "";
  throw malformed(what);
}

function integerOf(value: unknown, what: string): bigint {
  if (value == null) return 0n;
  if (Number.isSafeInteger(value) || (typeof value === "string" && /^-?\d{1,20}$/.test(value)))
    return BigInt(`${value}`);
  throw malformed(what);
}

export function parseStatus(outcome: Outcome): Status {
  const status = objectOf(resultOf(outcome), "status");
  const sync = objectOf(status.sync_info, "status");
  return {
    chainId: textOf(objectOf(status.node_info, "status").network, "chain id"),
    number: Number(integerOf(sync.latest_block_height, "height")),
    hash: textOf(sync.latest_block_hash, "block hash"),
  };
}

function parseHeader(id: unknown, json: unknown, transactionCount: number): Block {
  const header = objectOf(json, "header");
  const hash = textOf(objectOf(id, "block id").hash, "block hash");
  const time = textOf(header.time, "block time");
  const timestamp = Math.floor(Date.parse(time) / 1000);
  if (hash === "" || Number.isNaN(timestamp)) throw malformed("header");
  return {
    number: Number(integerOf(header.height, "height")),
    hash,
    parentHash: textOf(objectOf(header.last_block_id ?? {}, "header").hash, "block hash"),
    timestamp,
    time,
    chainId: textOf(header.chain_id, "chain id"),
    proposer: textOf(header.proposer_address, "proposer"),
    transactionCount,
  };
}

/** The answer to `blockchain`. It silently leaves out what the node does not have. */
export function parseHeaders(outcome: Outcome): Block[] {
  return listOf(objectOf(resultOf(outcome), "list of headers").block_metas, "list of headers")
    .filter(isJsonObject)
    .filter((meta) => meta.num_txs != null)
    .map((meta) => parseHeader(meta.block_id, meta.header, Number(integerOf(meta.num_txs, "count"))));
}

export function parseBody(outcome: Outcome, height: number): Body {
  const answer = objectOf(resultOf(outcome), "block");
  if (answer.block == null) throw new RpcFailure("missing", `has no block ${height}`);
  const { header, data } = objectOf(answer.block, "block");
  const transactions = listOf(objectOf(data ?? {}, "block").txs, "block").map((one) => textOf(one, "transaction"));
  const block = parseHeader(answer.block_id, header, transactions.length);
  if (block.number !== height) throw new RpcFailure("malformed", `sent block ${block.number} for block ${height}`);
  return { block, transactions };
}

function isEvent(event: unknown): event is RawEvent {
  if (!isJsonObject(event) || !isText(event.type)) return false;
  return listOf(event.attributes, "event").every((one) => isJsonObject(one) && isText(one.key) && isText(one.value));
}

function eventsOf(json: unknown): readonly RawEvent[] {
  const events = listOf(json, "list of events");
  if (events.every(isEvent)) return events;
  throw malformed("event");
}

export function parseResults(outcome: Outcome, { number, transactionCount }: Block): Results {
  const answer = objectOf(resultOf(outcome), "block result");
  if (Number(integerOf(answer.height, "height")) !== number) throw malformed(`result for block ${number}`);
  const transactions = listOf(answer.txs_results, "block result").map((json) => {
    const result = objectOf(json, "transaction result");
    return {
      code: Number(integerOf(result.code, "code")),
      codespace: textOf(result.codespace, "codespace"),
      log: textOf(result.log, "log"),
      gasWanted: integerOf(result.gas_wanted, "amount of gas"),
      gasUsed: integerOf(result.gas_used, "amount of gas"),
      events: eventsOf(result.events),
    };
  });
  if (transactions.length !== transactionCount) {
    const counts = `${transactions.length} results for the ${transactionCount} transactions`;
    throw new RpcFailure("missing", `sent ${counts} of block ${number}`);
  }
  return {
    transactions,
    begin: eventsOf(answer.begin_block_events),
    end: eventsOf(answer.end_block_events),
    finalize: eventsOf(answer.finalize_block_events),
  };
}

/** What the application says to a query. `value` is in base64. */
export type QueryAnswer = {
  readonly code: number;
  readonly codespace: string;
  readonly log: string;
  readonly value: string;
};

export function parseQueryAnswer(outcome: Outcome, height: number): QueryAnswer {
  const response = objectOf(objectOf(resultOf(outcome), "query answer").response, "query answer");
  const code = Number(integerOf(response.code, "code"));
  const answeredAt = Number(integerOf(response.height, "height"));
  if (code === 0 && answeredAt !== height) {
    throw new RpcFailure("missing", `answered a query for block ${height} from block ${answeredAt}`);
  }
  const text = (key: string): string => textOf(response[key], "query answer");
  return { code, codespace: text("codespace"), log: text("log"), value: text("value") };
}
