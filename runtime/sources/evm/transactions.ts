import type { TransactionField } from "../../model/evm-fields.js";
import { callAll } from "../rpc/call-all.js";
import { isJsonObject, type JsonObject } from "../rpc/json.js";
import { resultOf } from "../rpc/reply.js";
import type { FormatAddress } from "./address.js";
import { type Header, parseObject, ZERO_HASH } from "./answers.js";
import { type FieldValues, originOf, readTransactionFields } from "./fields.js";
import { fetchBlocks, fetchHeaders } from "./headers.js";
import { Disagreement, type ReadContext } from "./read-context.js";
import {
  type BlockId,
  fetchBlockReceipts,
  fetchReceipts,
  isDeclined,
  receiptHash,
  type TransactionId,
} from "./receipts.js";

/** A transaction whose fields some event needs. */
export type WantedTransaction = TransactionId & {
  readonly fields: Set<TransactionField>;
  readonly values: FieldValues;
};

type Group = BlockId & { readonly members: WantedTransaction[] };
type Fill = (transaction: WantedTransaction, json: JsonObject) => void;

/** For more of a block's transactions than this, one call for the whole block is cheaper than a call for each. */
const MAX_SINGLE_CALLS = 3;

/** Fills in `values`. A log can have no transaction, as for a chain's own system events: its values stay empty. */
export async function fillTransactions(
  context: ReadContext,
  wanted: readonly WantedTransaction[],
  format: FormatAddress,
): Promise<void> {
  const real = wanted.filter(({ hash }) => hash !== ZERO_HASH);
  const [bodies, receipts] = (["transaction", "receipt"] as const).map((origin) => {
    const namesOf = ({ fields }: WantedTransaction): TransactionField[] =>
      [...fields].filter((field) => originOf(field) === origin);
    const fill: Fill = (transaction, json) => {
      Object.assign(transaction.values, readTransactionFields(json, namesOf(transaction), format));
    };
    const needing = real.filter((transaction) => namesOf(transaction).length > 0);
    return (origin === "receipt" ? fillFromReceipts : fillFromBodies)(context, needing, fill);
  });
  await Promise.all([bodies, receipts]);

  // Receipts from before EIP-1559 have no effective price: it is the transaction's own.
  const unpriced = real.filter(
    ({ fields, values }) => fields.has("effectiveGasPrice") && !("effectiveGasPrice" in values),
  );
  await fillFromBodies(context, unpriced, ({ values }, json) => {
    values.effectiveGasPrice = readTransactionFields(json, ["gasPrice"], format).gasPrice;
  });
}

async function fillFromBodies(context: ReadContext, wanted: readonly WantedTransaction[], fill: Fill): Promise<void> {
  const groups = groupByBlock(await fillSingly(context, "eth_getTransactionByHash", wanted, fill));
  await fetchBlocks(context, [...groups.keys()], true, (header) => {
    const entries: unknown[] = Array.isArray(header.json.transactions) ? header.json.transactions : [];
    const bodies = new Map(header.transactionHashes.map((hash, i) => [hash, entries[i]]));
    for (const transaction of membersOf(groups, header)) {
      if (bodies.has(transaction.hash)) fill(transaction, parseObject(bodies.get(transaction.hash), "transaction"));
    }
  });
}

async function fillFromReceipts(context: ReadContext, wanted: readonly WantedTransaction[], fill: Fill): Promise<void> {
  const groups = [...groupByBlock(await fillSingly(context, "eth_getTransactionReceipt", wanted, fill)).values()];
  const unlisted = await fetchBlockReceipts(context, groups, (receipts, { members }) => {
    const byHash = new Map(receipts.map((receipt) => [receiptHash(receipt), receipt]));
    return members.filter((transaction) => {
      const receipt = byHash.get(transaction.hash);
      if (receipt !== undefined) fill(transaction, receipt);
      return receipt === undefined;
    });
  });

  // Only a transaction that is in its block has a receipt worth waiting for.
  const left = groupByBlock(groups.flatMap(({ members }, i) => unlisted[i] ?? members));
  const inBlocks = (await fetchHeaders(context, [...left.keys()])).flatMap((header) => {
    const hashes = new Set(header.transactionHashes);
    return membersOf(left, header).filter(({ hash }) => hashes.has(hash));
  });
  await fetchReceipts(context, inBlocks, (receipt, transaction) => fill(transaction, receipt));
}

/** Asks by hash where a block has few. Gives the rest, and those that the node could not find: its index may be pruned. */
async function fillSingly(
  { pool, need }: ReadContext,
  method: string,
  wanted: readonly WantedTransaction[],
  fill: Fill,
): Promise<WantedTransaction[]> {
  const few = [...groupByBlock(wanted).values()].flatMap(({ members }) =>
    members.length <= MAX_SINGLE_CALLS ? members : [],
  );
  const filled = new Set<WantedTransaction>();
  await callAll(pool, need, few, {
    call: ({ hash }) => ({ method, params: [hash] }),
    block: ({ block }) => block.number,
    accept: (outcome, transaction) => {
      const json = isDeclined(outcome) ? undefined : resultOf(outcome);
      if (!isJsonObject(json) || json.blockHash !== transaction.block.hash) return;
      fill(transaction, json);
      filled.add(transaction);
    },
  });
  return wanted.filter((transaction) => !filled.has(transaction));
}

function groupByBlock(wanted: readonly WantedTransaction[]): Map<number, Group> {
  const groups = new Map<number, Group>();
  for (const transaction of wanted) {
    const { number, hash } = transaction.block;
    const group = groups.get(number) ?? { number, hash, members: [] };
    group.members.push(transaction);
    groups.set(number, group);
  }
  return groups;
}

function membersOf(groups: ReadonlyMap<number, Group>, { number, hash }: Header): WantedTransaction[] {
  const group = groups.get(number);
  if (group?.hash === hash) return group.members;
  throw new Disagreement(`the transactions and the logs of block ${number} are from different forks`);
}
