// The console's browser code imports this, so it imports nothing.
export const VERSION_COLUMN = "_version";

/** What a table of history has besides the entity's columns. */
export const HISTORY_COLUMNS = [
  { name: VERSION_COLUMN, type: "bigint", nullable: false },
  { name: "_deleted", type: "boolean", nullable: false },
  { name: "_chain_id", type: "chain id", nullable: false },
  { name: "_block_number", type: "integer", nullable: false },
  { name: "_block_timestamp", type: "bigint", nullable: false },
  { name: "_transaction_hash", type: "text", nullable: true },
  { name: "_log_index", type: "bigint", nullable: true },
  { name: "_handler", type: "text", nullable: false },
] as const;
