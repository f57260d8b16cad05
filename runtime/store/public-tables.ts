/** A table or view of ours that the GraphQL API exposes beside the entities, under Envio's name and columns. */
export type PublicTable = {
  readonly name: string;
  readonly primaryKey: readonly string[];
  readonly columns: readonly { readonly name: string; readonly type: PublicType; readonly nullable: boolean }[];
};

export type PublicType = "integer" | "bigint" | "real" | "numeric" | "text" | "boolean" | "timestamptz" | "jsonb";

function columns(types: Record<string, PublicType>, nullable: boolean): PublicTable["columns"] {
  return Object.entries(types).map(([name, type]) => ({ name, type, nullable }));
}

/** Chain ids are `integer`, as in Envio, unless one of the project's does not fit. */
export function chainIdType(chainIds: readonly number[]): "integer" | "bigint" {
  return chainIds.some((id) => id >= 2 ** 31) ? "bigint" : "integer";
}

export function publicTables(chainIds: readonly number[]): Record<"meta" | "chainMetadata" | "rawEvents", PublicTable> {
  const chainId = chainIdType(chainIds);
  return {
    meta: {
      name: "_meta",
      primaryKey: [],
      columns: columns(
        {
          chainId,
          startBlock: "integer",
          endBlock: "integer",
          progressBlock: "integer",
          bufferBlock: "integer",
          firstEventBlock: "integer",
          eventsProcessed: "real",
          sourceBlock: "integer",
          readyAt: "timestamptz",
          isReady: "boolean",
          ecosystem: "text",
        },
        true,
      ),
    },
    chainMetadata: {
      name: "chain_metadata",
      primaryKey: [],
      columns: columns(
        {
          block_height: "integer",
          chain_id: chainId,
          end_block: "integer",
          first_event_block_number: "integer",
          is_hyper_sync: "boolean",
          latest_fetched_block_number: "integer",
          latest_processed_block: "integer",
          num_batches_fetched: "integer",
          num_events_processed: "real",
          start_block: "integer",
          timestamp_caught_up_to_head_or_endblock: "timestamptz",
          ecosystem: "text",
        },
        true,
      ),
    },
    rawEvents: {
      name: "raw_events",
      primaryKey: ["serial"],
      columns: columns(
        {
          chain_id: chainId,
          event_id: "bigint",
          event_name: "text",
          contract_name: "text",
          block_number: "integer",
          log_index: "bigint",
          src_address: "text",
          block_hash: "text",
          block_timestamp: "integer",
          block_fields: "jsonb",
          transaction_fields: "jsonb",
          params: "jsonb",
          serial: "bigint",
        },
        false,
      ),
    },
  };
}
