import type { CallFacts } from "../../../model/evm-calls.js";
import type { BlockRange } from "../../../model/item.js";
import type { FormatAddress } from "../address.js";
import { type Header, parseList, parseObject } from "../answers.js";
import { type FieldValues, originOf, readBlockFields, readTransactionFields } from "../fields.js";
import { fetchBlocks } from "../headers.js";
import type { ReadContext } from "../read-context.js";
import type { ReadBlock } from "./block-items.js";
import { matches, type Target } from "./targets.js";

/** A transaction that some handler may want. */
export type Body = {
  readonly hash: string;
  readonly transactionIndex: number;
  readonly facts: CallFacts & { readonly value: bigint };
  /** The fields that any handler selects, as far as they have been read. */
  readonly values: FieldValues;
};

export type ScannedBlock = ReadBlock & { readonly header: Header; readonly bodies: readonly Body[] };

export const ZERO_ADDRESS = `0x${"0".repeat(40)}`;

const BASICS = ["from", "to", "value", "input"] as const;
const asItIs: FormatAddress = (digits) => `0x${digits}`;

/** Reads the range's whole blocks, and lets go at once of the transactions that no target can want. */
export function scanBlocks(
  context: ReadContext,
  range: BlockRange,
  targets: readonly Target[],
  format: FormatAddress,
): Promise<ScannedBlock[]> {
  const fromBlock = Math.max(range.fromBlock, Math.min(...targets.map(({ subscription }) => subscription.fromBlock)));
  const heights = Array.from({ length: Math.max(0, range.toBlock - fromBlock + 1) }, (_, i) => fromBlock + i);
  const blockNames = [...new Set(targets.flatMap(({ fields }) => fields.block))];
  const bodyNames = [...new Set(targets.flatMap(({ fields }) => fields.transaction))].filter(
    (name) => originOf(name) === "transaction",
  );

  return fetchBlocks(context, heights, true, (header) => {
    const entries = parseList(header.json.transactions ?? [], "list of transactions");
    const bodies = header.transactionHashes.flatMap((hash, transactionIndex): Body[] => {
      const json = parseObject(entries[transactionIndex], "transaction");
      const { from = ZERO_ADDRESS, to = null, value, input } = readTransactionFields(json, BASICS, asItIs);
      // The table of fields has given each its type.
      const facts = { from, to, value, input } as Body["facts"];
      if (!targets.some((target) => target.isTraced || matches(target, facts, header.number))) return [];
      return [{ hash, transactionIndex, facts, values: readTransactionFields(json, bodyNames, format) }];
    });
    const { json, transactionHashes: _, ...block } = header;
    return { ...block, values: readBlockFields(json, blockNames, format), header: { ...header, json: {} }, bodies };
  });
}
