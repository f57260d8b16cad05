import { type RawBuilder, sql } from "kysely";
import { WRITE_TIMESTAMP } from "../model/schema.js";
import { columnType } from "./column-types.js";
import type { Deployment } from "./deployment.js";
import { createHistory, historyTables } from "./history-tables.js";
import { progressTables } from "./internal-tables.js";
import { chainIdType, type PublicTable, publicTables } from "./public-tables.js";
import type { Queries } from "./transaction.js";

export type OwnObjects = { readonly tables: string[]; readonly views: string[]; readonly types: string[] };

/** All that `createTables` makes, besides `historyFunctions`. Sluice drops nothing else. */
export function ownObjects({ schema }: Deployment): OwnObjects {
  const { meta, chainMetadata, rawEvents } = publicTables([]);
  return {
    tables: [
      ...schema.entities.map((entity) => entity.table),
      ...historyTables(schema),
      rawEvents.name,
      ...Object.keys(progressTables),
    ],
    views: [meta.name, chainMetadata.name],
    types: schema.enums.map((type) => type.typeName),
  };
}

/** What each column of `_meta` and `chain_metadata` shows of `sluice_chains`. */
const viewColumns: Readonly<Record<string, RawBuilder<unknown>>> = {
  chainId: sql`chain_id`,
  startBlock: sql`start_block`,
  endBlock: sql`end_block`,
  progressBlock: sql`progress_block`,
  bufferBlock: sql`buffer_block`,
  firstEventBlock: sql`first_event_block`,
  eventsProcessed: sql`events_processed`,
  sourceBlock: sql`coalesce(source_block, 0)`,
  readyAt: sql`ready_at`,
  isReady: sql`ready_at is not null`,
  block_height: sql`coalesce(source_block, 0)`,
  first_event_block_number: sql`first_event_block`,
  is_hyper_sync: sql`false`,
  latest_fetched_block_number: sql`buffer_block`,
  latest_processed_block: sql`progress_block`,
  num_batches_fetched: sql`0`,
  num_events_processed: sql`events_processed`,
  timestamp_caught_up_to_head_or_endblock: sql`ready_at`,
};

export async function createTables(db: Queries, schemaName: string, { schema, chains }: Deployment): Promise<void> {
  const createTable = (name: string, body: RawBuilder<unknown>): Promise<unknown> =>
    sql`create table ${sql.id(schemaName, name)} (${body})`.execute(db);
  const column = (name: string, type: RawBuilder<unknown>, nullable: boolean): RawBuilder<unknown> =>
    sql`${sql.id(name)} ${type} ${nullable ? sql`null` : sql`not null`}`;

  for (const { typeName, values } of schema.enums) {
    await sql`create type ${sql.id(schemaName, typeName)} as enum (${sql.join(values.map(sql.lit))})`.execute(db);
  }
  const chainIds = chains.map((chain) => chain.id);
  for (const { table, fields, chainColumn, writeTimestamp } of schema.entities) {
    const columns = fields.map((field) =>
      column(field.column, columnType({ schemaName, schema }, field), field.nullable),
    );
    if (chainColumn !== undefined) columns.push(column(chainColumn, sql.raw(chainIdType(chainIds)), false));
    if (writeTimestamp) columns.push(sql`${sql.id(WRITE_TIMESTAMP)} timestamp default current_timestamp`);
    const key = chainColumn === undefined ? sql`id` : sql`id, ${sql.id(chainColumn)}`;
    await createTable(table, sql`${sql.join(columns)}, primary key (${key})`);
  }
  for (const [name, body] of Object.entries(progressTables)) await createTable(name, body);
  if (schema.history) await createHistory(db, { schemaName, schema }, chainIds);

  const { meta, chainMetadata, rawEvents } = publicTables(chainIds);
  const rawColumns = rawEvents.columns.map(({ name, type, nullable }) =>
    name === "serial" ? sql`serial bigserial primary key` : column(name, sql.raw(type), nullable),
  );
  await createTable(rawEvents.name, sql.join(rawColumns));
  await sql`create index on ${sql.id(schemaName, rawEvents.name)} (chain_id, block_number)`.execute(db);
  for (const view of [meta, chainMetadata]) await createView(db, schemaName, view);
}

async function createView(db: Queries, schemaName: string, { name, columns }: PublicTable): Promise<void> {
  const selection = columns.map(
    (column) =>
      sql`(${viewColumns[column.name] ?? sql.id(column.name)})::${sql.raw(column.type)} as ${sql.id(column.name)}`,
  );
  await sql`create view ${sql.id(schemaName, name)} as
    select ${sql.join(selection)} from ${sql.id(schemaName, "sluice_chains")} order by chain_id`.execute(db);
}
