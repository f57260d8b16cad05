import pg from "pg";
import type { Database } from "../../runtime/store/database.js";
import { connectDatabase } from "../../runtime/store/open-database.js";
import { startPostgres } from "../support/postgres.js";
import { ENTITIES, type EntityName } from "./behaviour.js";

export const SCHEMA_NAME = "public";

/** Where a connection is lost: before the statement of this number, or after `commit` but before its answer. */
export type Cut = number | "after-commit";

export type StoredChain = {
  readonly id: number;
  readonly progress: number;
  readonly settled: number;
  readonly events: number;
  readonly rawEvents: number;
  readonly registrations: readonly string[];
};

/** All that is committed. */
export type Snapshot = Record<EntityName, readonly { readonly id: string; readonly [column: string]: unknown }[]> & {
  readonly chains: readonly StoredChain[];
  readonly undoRows: number;
};

const SNAPSHOT = `select
  ${ENTITIES.map((name) => `(select coalesce(json_agg(t), '[]') from "${name}" t) as "${name}"`).join(", ")},
  ((select count(*) from sluice_undo) + (select count(*) from sluice_checkpoints))::int as "undoRows",
  (select json_agg(c) from (
    select chain_id as id, progress_block as progress, settled_block as settled, events_processed as events,
      (select count(*) from raw_events r where r.chain_id = s.chain_id) as "rawEvents",
      array(select concat_ws(' ', contract, address, block_number) from sluice_addresses a
        where a.chain_id = s.chain_id) as registrations
    from sluice_chains s order by chain_id) c) as chains`;

/** What `_at` gives for one block. */
export type Past = Pick<Snapshot, EntityName> & { readonly chainId: number; readonly block: number };

const PAST = `select chain_id::int as "chainId", block,
  ${ENTITIES.map((name) => `(select coalesce(json_agg(t), '[]') from "${name}_at"(chain_id::int, block) t) as "${name}"`).join(", ")}
  from sluice_chains, generate_series(0, progress_block::int) as block`;

export type SimulationDatabase = Awaited<ReturnType<typeof startDatabase>>;

/** A real PostgreSQL server, whose connections can be made to fail. It serves one run at a time. */
export async function startDatabase() {
  const postgres = await startPostgres();
  const { url, env, pool: observer } = await postgres.createDatabase();
  let cut: Cut | undefined;
  const lost = (): Promise<never> => {
    cut = undefined;
    return Promise.reject(Object.assign(new Error("read ECONNRESET"), { code: "ECONNRESET" }));
  };

  const pool = new pg.Pool({ connectionString: url, options: "-c synchronous_commit=off -c jit=off" }).on(
    "error",
    () => {},
  );
  pool.on("connect", (client) => {
    const query: (...args: unknown[]) => Promise<unknown> = client.query.bind(client);
    Object.assign(client, {
      query(statement: unknown, ...rest: unknown[]) {
        if (typeof cut === "number" && typeof statement === "string" && cut-- === 0) return lost();
        const answer = query(statement, ...rest);
        return cut === "after-commit" && statement === "commit" ? answer.then(lost) : answer;
      },
    });
  });
  const server = {
    host: env.ENVIO_PG_HOST,
    port: postgres.port,
    user: env.ENVIO_PG_USER,
    password: env.ENVIO_PG_PASSWORD,
    database: env.ENVIO_PG_DATABASE,
    tls: false as const,
  };
  const database: Database = {
    ...connectDatabase({ kind: "postgres", description: "the simulation's database", server, maxConnections: 2 }),
    pool,
  };

  return {
    database,
    async withCut<T>(where: Cut | undefined, work: () => Promise<T>): Promise<T> {
      cut = where;
      return work().finally(() => (cut = undefined));
    },
    snapshot: async (): Promise<Snapshot> => (await observer.query({ name: "snapshot", text: SNAPSHOT })).rows[0],
    // On the pool that has no JIT: compiling this query takes a second, and running it a few milliseconds.
    past: async (): Promise<Past[]> => (await pool.query(PAST)).rows,
    /** As another program would. Gives the ids of the rows. */
    async labelNotes(label: string): Promise<string[]> {
      return (await observer.query(`update "Note" set label = $1 returning id`, [label])).rows.map((row) => row.id);
    },
    async stop(): Promise<void> {
      await Promise.all([pool.end(), database.close()]);
      await postgres.stop();
    },
  };
}
