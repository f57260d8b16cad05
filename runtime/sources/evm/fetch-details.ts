import type { BlockField, TransactionField } from "../../model/evm-fields.js";
import { RpcFailure } from "../rpc/failure.js";
import type { FormatAddress } from "./address.js";
import type { Header, Log } from "./answers.js";
import { type FieldValues, originOf, readBlockFields } from "./fields.js";
import { fetchBlocks } from "./headers.js";
import type { PageBlocks } from "./page-blocks.js";
import type { ReadContext } from "./read-context.js";
import type { Matches } from "./selection.js";
import { fillTransactions, type WantedTransaction } from "./transactions.js";

/** What events need beyond their logs. */
export type Details = {
  readonly blocks: ReadonlyMap<number, { readonly timestamp: number; readonly values: FieldValues }>;
  readonly transactions: ReadonlyMap<string, WantedTransaction>;
};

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
      if (header !== undefined) keep(header);
      return header === undefined;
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

function isFetched(field: TransactionField): boolean {
  return originOf(field) !== "log";
}

/** Some chains have put one transaction in two blocks. */
export function keyOf(log: Pick<Log, "blockNumber" | "transactionHash">): string {
  return `${log.blockNumber} ${log.transactionHash}`;
}
