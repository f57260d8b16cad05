import type { Pool } from "pg";

/** The embedded database or a PostgreSQL server. Both speak the wire protocol, so the rest cannot tell them apart. */
export type Database = {
  readonly kind: "embedded" | "postgres";
  /** For the start-up line and for messages. It has no password. */
  readonly description: string;
  /**
   * The indexer's connections: one writes while another loads. On the embedded database connections take turns, so
   * code that has a transaction open must never wait for a query on another connection.
   */
  readonly pool: Pool;
  /** The API's connections, so that its queries never take the indexer's. */
  readonly readPool: Pool;
  /** What a child process passes to `connectDatabase`. It holds the password. */
  readonly connection: Connection;
  /** Where `psql` and scripts reach the embedded database, if it was opened with `clients` and got its port. */
  readonly clientUrl?: string;
  /** Cuts every connection, failing its query. Those to a machine that is gone would hang for a quarter of an hour. */
  reconnect(): void;
  close(): Promise<void>;
};

/** Plain JSON. */
export type Connection = {
  readonly kind: Database["kind"];
  readonly description: string;
  readonly server: Server;
  /** The size of `Database.pool`. */
  readonly maxConnections: number;
};

export type Server = {
  readonly host: string;
  readonly port: number;
  readonly user: string;
  readonly password: string;
  readonly database: string;
  readonly tls: false | Tls;
  /** The `options` of `DATABASE_URL`, by which some providers route connections. */
  readonly options?: string;
};

export type Tls = {
  /** What is checked of the server's certificate: nothing, who signed it, or its host name too. */
  readonly verify: "none" | "authority" | "full";
  /** Certificates and the key, as PEM text. */
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
};
