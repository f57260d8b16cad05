import type { Pool } from "pg";

/** The embedded database or a PostgreSQL server. Both speak the wire protocol, so the rest cannot tell them apart. */
export type Database = {
  readonly kind: "embedded" | "postgres";
  /** For the start-up line and for messages. It has no password. */
  readonly description: string;
  /** The indexer's connections: one writes while another loads. */
  readonly pool: Pool;
  /** The API's connections, so that its queries never take the indexer's. */
  readonly readPool: Pool;
  close(): Promise<void>;
};
