import type { EvmEventPayload } from "../../model/evm.js";
import type { BlockField, TransactionField } from "../../model/evm-fields.js";
import type { Item } from "../../model/item.js";
import { MalformedData } from "./abi-reader.js";
import type { FormatAddress } from "./address.js";
import type { Log } from "./answers.js";
import { type Details, keyOf } from "./fetch-details.js";
import type { FieldValues } from "./fields.js";
import { Disagreement } from "./read-context.js";
import type { Matches, Target } from "./selection.js";

export type Built = {
  readonly items: Item[];
  readonly sizeBytes: number;
  readonly undecodable: { readonly log: Log; readonly target: Target; readonly reason: string }[];
};

const NO_FIELDS = Object.freeze({});
const ITEM_BYTES = 420;
const FIELD_BYTES = 80;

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
