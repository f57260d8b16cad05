import type { Row } from "./row.js";
import type { Entity } from "./schema.js";

/** The item whose handler made a write. */
export type Cause = {
  readonly chainId: number;
  readonly blockNumber: number;
  readonly timestamp: number;
  readonly transactionHash: string | undefined;
  /** Of an event only. */
  readonly logIndex: number | undefined;
  readonly handler: string;
};

/** One write. A deleted row has only its id. */
export type Version = { readonly row: Row; readonly isDeleted: boolean; readonly cause: Cause };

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

export function historyTable({ table }: Pick<Entity, "table">): string {
  return `${table}_history`;
}

/** The function that gives the table as it stood after a block. */
export function atFunction({ table }: Pick<Entity, "table">): string {
  return `${table}_at`;
}
