import type { FieldSelection } from "../../model/evm.js";
import type { BlockRange } from "../../model/item.js";
import { originOf } from "../evm/fields.js";
import type { LogFilter } from "../evm/log-filter.js";
import type { Target } from "../evm/selection.js";

/** The body of `POST /query`. In a log selection, an empty list matches anything. */
export type Query = {
  readonly from_block: number;
  /** Exclusive. */
  readonly to_block: number;
  readonly logs?: readonly { readonly address: readonly string[]; readonly topics: readonly (readonly string[])[] }[];
  readonly include_all_blocks: boolean;
  readonly field_selection: { readonly [Table in "block" | "transaction" | "log"]?: readonly string[] };
  readonly max_num_logs?: number;
  readonly max_num_blocks?: number;
};

const HEADER_COLUMNS = ["number", "hash", "parent_hash", "timestamp"];
const LOG_COLUMNS = [
  ...["block_number", "block_hash", "transaction_hash", "transaction_index", "log_index", "removed"],
  ...["address", "data", "topic0", "topic1", "topic2", "topic3"],
];
/** These bound a page's memory. The server may pass them a little. */
const MAX_ROWS = { max_num_logs: 20_000, max_num_blocks: 20_000 };

/** `l1GasUsed` is `l1_gas_used`, and `gasUsedForL1` is `gas_used_for_l1`. */
export function columnOf(field: string): string {
  return field === "kind" ? "type" : field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** All that the targets select between them, but for what a log has itself. */
export function fieldsOf(targets: readonly Target[]): FieldSelection {
  const transaction = targets.flatMap(({ fields }) => fields.transaction).filter((name) => originOf(name) !== "log");
  // Receipts from before EIP-1559 have no effective price: it is the transaction's own.
  if (transaction.includes("effectiveGasPrice")) transaction.push("gasPrice");
  return { block: [...new Set(targets.flatMap(({ fields }) => fields.block))], transaction: [...new Set(transaction)] };
}

export function headersQuery({ fromBlock, toBlock }: BlockRange): Query {
  const columns = { block: HEADER_COLUMNS };
  return { from_block: fromBlock, to_block: toBlock + 1, include_all_blocks: true, field_selection: columns };
}

/** By default the server joins each log to its transaction and its block. */
export function logsQuery(
  range: BlockRange,
  filters: readonly LogFilter[],
  fields: FieldSelection,
  withAllBlocks: boolean,
): Query {
  const columns = (own: readonly string[], more: readonly string[]): string[] => [
    ...new Set([...own, ...more.map(columnOf)]),
  ];
  return {
    ...headersQuery(range),
    ...MAX_ROWS,
    logs: filters.map(({ address = [], topics }) => ({ address, topics: topics.map((list) => list ?? []) })),
    include_all_blocks: withAllBlocks,
    field_selection: {
      block: columns(HEADER_COLUMNS, fields.block),
      transaction: fields.transaction.length === 0 ? [] : columns(["block_number", "hash"], fields.transaction),
      log: LOG_COLUMNS,
    },
  };
}
