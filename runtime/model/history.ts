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

export function historyTable({ table }: Pick<Entity, "table">): string {
  return `${table}_history`;
}

/** The function that gives the table as it stood after a block. */
export function atFunction({ table }: Pick<Entity, "table">): string {
  return `${table}_at`;
}
