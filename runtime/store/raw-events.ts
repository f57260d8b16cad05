import type { EvmEventPayload } from "../model/evm.js";
import type { Item } from "../model/item.js";
import { normalizeJson } from "../model/text.js";
import { type ColumnReader, copyRows } from "./copy-rows.js";
import type { Transaction } from "./transaction.js";

function json(value: unknown): string {
  const text = JSON.stringify(value ?? {}, (_key, part: unknown) => (typeof part === "bigint" ? String(part) : part));
  return JSON.stringify(normalizeJson(JSON.parse(text)));
}

const cells: Readonly<Record<string, (event: EvmEventPayload) => string | number | bigint>> = {
  chain_id: (event) => event.chainId,
  event_id: (event) => BigInt(event.block.number) * 65_536n + BigInt(event.logIndex),
  event_name: (event) => event.eventName,
  contract_name: (event) => event.contractName,
  block_number: (event) => event.block.number,
  log_index: (event) => event.logIndex,
  src_address: (event) => event.srcAddress,
  block_hash: (event) => event.block.hash,
  block_timestamp: (event) => event.block.timestamp,
  block_fields: ({ block: { number, hash, timestamp, ...selected } }) => json(selected),
  transaction_fields: (event) => json(event.transaction),
  params: (event) => json(event.params),
};

const columns: readonly ColumnReader<Item>[] = Object.entries(cells).map(([name, read]) => ({
  name,
  cell: (item) => String(read(item.payload as EvmEventPayload)),
}));

export function writeRawEvents(transaction: Transaction, schemaName: string, items: readonly Item[]): Promise<void> {
  return copyRows(transaction, { schemaName, table: "raw_events" }, columns, items);
}
