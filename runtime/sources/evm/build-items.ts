import type { EvmEventPayload } from "../../model/evm.js";
import type { BlockField, TransactionField } from "../../model/evm-fields.js";
import type { Item } from "../../model/item.js";
import { MalformedData } from "./abi-reader.js";
import type { FormatAddress } from "./address.js";
import type { Header, Log } from "./answers.js";
import { type FieldValues, originOf, readBlockFields } from "./fields.js";
import { fetchBlocks } from "./headers.js";
import type { PageBlocks } from "./page-blocks.js";
import { Disagreement, type ReadContext } from "./read-context.js";
import { RpcFailure } from "../rpc/failure.js";
import { indexByTopic, matches, type Target } from "./selection.js";
import { fillTransactions, type WantedTransaction } from "./transactions.js";

/** The logs that are wanted, each beside its target. A log that two targets want is there twice. */
export type Matches = { readonly logs: readonly Log[]; readonly targets: readonly Target[] };

/** What events need beyond their logs. */
export type Details = {
  readonly blocks: ReadonlyMap<number, { readonly timestamp: number; readonly values: FieldValues }>;
  readonly transactions: ReadonlyMap<string, WantedTransaction>;
};

export type Built = {
  readonly items: Item[];
  readonly sizeBytes: number;
  readonly undecodable: { readonly log: Log; readonly target: Target; readonly reason: string }[];
};

const NO_FIELDS = Object.freeze({});
const ITEM_BYTES = 420;
const FIELD_BYTES = 80;

export function matchLogs(allLogs: readonly Log[], allTargets: readonly Target[]): Matches {
  const candidatesOf = indexByTopic(allTargets);
  const logs: Log[] = [];
  const targets: Target[] = [];
  for (const log of allLogs) {
    for (const target of candidatesOf(log)) {
      if (!matches(target, log)) continue;
      logs.push(log);
      targets.push(target);
    }
  }
  return { logs, targets };
}

/** Fetches only the blocks and transactions whose fields a matched event selects, or whose timestamp no log gave. */
export async function fetchDetails(
  context: ReadContext,
  { logs, targets }: Matches,
  page: PageBlocks,
  format: FormatAddress,
): Promise<Details> {
  const blockFields = new Map<number, Set<BlockField>>();
  const transactions = new Map<string, WantedTransaction>();
  const fetchedFields = new Map([...new Set(targets)].map((t) => [t, t.fields.transaction.filter(isFetched)]));
  logs.forEach((log, i) => {
    const target = targets[i];
    if (target === undefined) return;
    if (log.blockTimestamp === undefined || target.fields.block.length > 0) {
      if (!blockFields.has(log.blockNumber)) blockFields.set(log.blockNumber, new Set());
      for (const field of target.fields.block) blockFields.get(log.blockNumber)?.add(field);
    }
    const fields = fetchedFields.get(target);
    if (fields === undefined || fields.length === 0) return;
    const block = { number: log.blockNumber, hash: log.blockHash };
    const wanted = transactions.get(keyOf(log)) ?? { block, hash: log.transactionHash, fields: new Set(), values: {} };
    for (const field of fields) wanted.fields.add(field);
    transactions.set(keyOf(log), wanted);
  });

  const blocks = new Map<number, { timestamp: number; values: FieldValues }>();
  const keep = (header: Header): Header => {
    const values = readBlockFields(header.json, [...(blockFields.get(header.number) ?? [])], format);
    blocks.set(header.number, { timestamp: header.timestamp, values });
    return header;
  };
  // A header that is at hand but lacks a field is fetched again, so that another endpoint gets its turn.
  const unread = [...blockFields.keys()].filter((number) => {
    const header = page.get(number);
    try {
      return header === undefined || !keep(header);
    } catch (error) {
      if (error instanceof RpcFailure) return true;
      throw error;
    }
  });
  const [headers] = await Promise.all([
    fetchBlocks(context, unread, false, keep),
    fillTransactions(context, [...transactions.values()], format),
  ]);
  page.add(headers);
  return { blocks, transactions };
}

export function buildItems(chainId: number, matched: Matches, details: Details, format: FormatAddress): Built {
  const items: Item[] = [];
  const undecodable: Built["undecodable"] = [];
  let sizeBytes = 0;
  let block: EvmEventPayload["block"] | undefined;
  let blockNames: readonly BlockField[] = [];
  let address = "";
  let srcAddress = "";
  matched.logs.forEach((log, i) => {
    const target = matched.targets[i];
    if (target === undefined) return;
    const { subscription, event, decoder, fields } = target;
    let params;
    try {
      params = decoder.decode(log.topics, log.data);
    } catch (error) {
      if (!(error instanceof MalformedData)) throw error;
      undecodable.push({ log, target, reason: error.message });
      return;
    }
    const isSameSelection = fields.block === blockNames || fields.block.length + blockNames.length === 0;
    if (block?.number !== log.blockNumber || !isSameSelection) {
      blockNames = fields.block;
      block = blockOf(log, blockNames, details);
    }
    if (log.address !== address) {
      address = log.address;
      srcAddress = format(address.slice(2));
    }
    const transaction = fields.transaction.length === 0 ? NO_FIELDS : transactionOf(log, fields.transaction, details);
    const payload: EvmEventPayload = {
      contractName: subscription.contract,
      eventName: event.name,
      chainId,
      srcAddress,
      logIndex: log.logIndex,
      params,
      block,
      transaction,
    };
    items.push({
      subscription,
      blockNumber: log.blockNumber,
      timestamp: block.timestamp,
      transactionIndex: log.transactionIndex,
      index: log.logIndex,
      payload,
    });
    sizeBytes += ITEM_BYTES + log.data.length + FIELD_BYTES * (log.topics.length + fields.transaction.length);
  });
  for (const { values } of details.transactions.values()) {
    if (typeof values.input === "string") sizeBytes += values.input.length;
  }
  return { items, sizeBytes, undecodable };
}

function blockOf(log: Log, names: readonly BlockField[], { blocks }: Details): EvmEventPayload["block"] {
  const { blockNumber: number, blockHash: hash } = log;
  const detail = blocks.get(number);
  const timestamp = detail?.timestamp ?? log.blockTimestamp;
  if (timestamp === undefined) throw new Disagreement(`there are logs at height ${number}, which has no block`);
  if (names.length === 0) return { number, timestamp, hash };
  return { number, timestamp, hash, ...Object.fromEntries(names.map((name) => [name, detail?.values[name]])) };
}

function transactionOf(log: Log, names: readonly TransactionField[], { transactions }: Details): FieldValues {
  const fetched = transactions.size === 0 ? undefined : transactions.get(keyOf(log))?.values;
  const values: FieldValues = {};
  for (const name of names) {
    if (name === "hash") values.hash = log.transactionHash;
    else if (name === "transactionIndex") values.transactionIndex = log.transactionIndex;
    else values[name] = fetched?.[name];
  }
  return values;
}

function isFetched(field: TransactionField): boolean {
  return originOf(field) !== "log";
}

/** Some chains have put one transaction in two blocks. */
function keyOf(log: Log): string {
  return `${log.blockNumber} ${log.transactionHash}`;
}
