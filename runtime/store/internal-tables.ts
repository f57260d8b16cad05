import { type ColumnType, type Generated, type RawBuilder, sql } from "kysely";
import type { Cells } from "../model/row-codec.js";
import type { Deployment } from "./deployment.js";
import type { Holder } from "./heartbeats.js";

/** The version of all that is stored. A change to it needs a migration from every earlier one. */
export const FORMAT_VERSION = 1;

/** A `bigint`, which the driver hands over as text. */
type Int8 = ColumnType<string, number, number>;
type NullableInt8 = ColumnType<string | null, number | null | undefined, number | null>;

export type InternalTables = {
  /** One row. */
  sluice_state: {
    format_version: number;
    deployment: ColumnType<Deployment, string, string>;
    /** When these tables came into their schema. */
    placed_at: Generated<Date>;
    last_error: string | null;
    last_error_at: Date | null;
  };
  /** A row for each writer, which only the process that knows its epoch may use. Null `chains` means all. */
  sluice_leases: { epoch: Int8; chains: string[] | null; commit_count: Int8 };
  /** Apart from the lease, whose row every commit keeps locked. */
  sluice_heartbeats: { epoch: Int8; holder: Holder; expires_at: Date };
  sluice_chains: {
    chain_id: Int8;
    ecosystem: string;
    start_block: Int8;
    end_block: NullableInt8;
    progress_block: Int8;
    settled_block: Int8;
    buffer_block: Int8;
    source_block: NullableInt8;
    first_event_block: NullableInt8;
    events_processed: Int8;
    ready_at: Date | null;
    waiting_for: string | null;
  };
  sluice_blocks: { chain_id: Int8; block_number: Int8; hash: string; timestamp: Int8 };
  sluice_addresses: { chain_id: Int8; block_number: Int8; contract: string; address: string };
  sluice_checkpoints: {
    sequence: Int8;
    chain_id: Int8;
    from_block: Int8;
    to_block: Int8;
    timestamp: Int8;
    events_before: Int8;
  };
  sluice_undo: { sequence: Int8; entity: string; id: string; previous: Cells | null };
  raw_events: { chain_id: Int8; block_number: number; serial: Generated<string> };
};

export const STATE_TABLE = "sluice_state";

/** The tables that outlast a reset. */
export const stateTables = {
  sluice_leases: sql`
    epoch bigint primary key,
    chains bigint[],
    commit_count bigint not null`,
  sluice_heartbeats: sql`
    epoch bigint primary key,
    holder jsonb not null,
    expires_at timestamptz not null`,
  [STATE_TABLE]: sql`
    format_version integer primary key,
    deployment jsonb not null,
    placed_at timestamptz not null default now(),
    last_error text,
    last_error_at timestamptz`,
} as const satisfies Partial<Record<keyof InternalTables, RawBuilder<unknown>>>;

/** The tables that a reset empties. Each has a key, so that logical replication can follow its deletes. */
export const progressTables = {
  sluice_chains: sql`
    chain_id bigint primary key,
    ecosystem text not null,
    start_block bigint not null,
    end_block bigint,
    progress_block bigint not null,
    settled_block bigint not null,
    buffer_block bigint not null,
    source_block bigint,
    first_event_block bigint,
    events_processed bigint not null,
    ready_at timestamptz,
    waiting_for text`,
  sluice_blocks: sql`
    chain_id bigint,
    block_number bigint,
    hash text not null,
    timestamp bigint not null,
    primary key (chain_id, block_number)`,
  sluice_addresses: sql`
    chain_id bigint,
    block_number bigint,
    contract text collate "C",
    address text collate "C",
    primary key (chain_id, block_number, contract, address)`,
  sluice_checkpoints: sql`
    sequence bigint,
    chain_id bigint,
    from_block bigint not null,
    to_block bigint not null,
    timestamp bigint not null,
    events_before bigint not null,
    primary key (sequence, chain_id)`,
  sluice_undo: sql`
    sequence bigint,
    entity text collate "C",
    id text collate "C",
    previous json,
    primary key (sequence, entity, id)`,
} as const satisfies Partial<Record<keyof InternalTables, RawBuilder<unknown>>>;

export function optionalNumber(value: string | null): number | undefined {
  return value === null ? undefined : Number(value);
}
