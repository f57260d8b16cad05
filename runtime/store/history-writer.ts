import { sql } from "kysely";
import { historyTable, type Version } from "../model/history.js";
import { encodeCell, type RowCodec } from "../model/row-codec.js";
import type { Layout } from "./column-types.js";
import { type ColumnReader, copyRows } from "./copy-rows.js";
import { historyTables } from "./history-tables.js";
import type { ChainProgress } from "./store.js";
import type { Queries, Transaction } from "./transaction.js";

const chainCell = ({ cause }: Version): string => String(cause.chainId);

const causeColumns: readonly ColumnReader<Version>[] = [
  { name: "_deleted", cell: ({ isDeleted }) => (isDeleted ? "t" : "f") },
  { name: "_chain_id", cell: chainCell },
  { name: "_block_number", cell: ({ cause }) => String(cause.blockNumber) },
  { name: "_block_timestamp", cell: ({ cause }) => String(cause.timestamp) },
  { name: "_transaction_hash", cell: ({ cause }) => cause.transactionHash ?? null },
  { name: "_log_index", cell: ({ cause }) => cause.logIndex?.toString() ?? null },
  { name: "_handler", cell: ({ cause }) => cause.handler },
];

/** The table numbers them in the order given. */
export function writeVersions(
  transaction: Transaction,
  schemaName: string,
  { entity, fields }: RowCodec,
  versions: readonly Version[],
): Promise<void> {
  const columns = [
    ...fields.map((field) => ({ name: field.field.column, cell: ({ row }: Version) => encodeCell(field, row) })),
    ...(entity.chainColumn === undefined ? [] : [{ name: entity.chainColumn, cell: chainCell }]),
    ...causeColumns,
  ];
  return copyRows(transaction, { schemaName, table: historyTable(entity) }, columns, versions);
}

/** Drops the versions from above a chain's new progress. */
export async function rewindHistory(db: Queries, layout: Layout, progress: ChainProgress): Promise<void> {
  for (const table of historyTables(layout.schema)) {
    await sql`delete from ${sql.id(layout.schemaName, table)}
      where _chain_id = ${progress.chainId} and _block_number > ${progress.progressBlock}`.execute(db);
  }
}
