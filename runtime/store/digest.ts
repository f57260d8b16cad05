import { createHash } from "node:crypto";
import { type RawBuilder, sql } from "kysely";
import type { Pool } from "pg";
import { SluiceError } from "../model/errors.js";
import { atFunction } from "../model/history.js";
import { encodeCell, RowCodec } from "../model/row-codec.js";
import type { Entity } from "../model/schema.js";
import { readProgress } from "./chain-state.js";
import { type Deployment, selectDeployment, unlessMissing } from "./deployment.js";
import { explainFailure } from "./refusal.js";
import { asText, rowDecoder, type StoredRow } from "./stored-rows.js";
import { inTransaction, type Queries } from "./transaction.js";

export type TableDigest = { readonly entity: string; readonly rows: number; readonly hash: string };

export type ChainBlock = { readonly chainId: number; readonly block: number };

/** The chain can be left out where there is only one. */
export type DigestAt = { readonly chainId?: number | undefined; readonly block: number };

export type Digest = {
  /** The blocks that the rows stand at. */
  readonly chains: readonly ChainBlock[];
  /** By name. */
  readonly tables: readonly TableDigest[];
  readonly total: string;
};

const PAGE_ROWS = 5_000;
/** No field's name starts with two underscores. */
const CHAIN = "__chain";

/** SHA-256 of every entity's rows, as of one commit. Only names and values count, not how they are stored. */
export async function readDigest(pool: Pool, schemaName: string, asked?: DigestAt): Promise<Digest> {
  try {
    return await inTransaction(pool, schemaName, async ({ db }) => {
      await sql`set transaction isolation level repeatable read, read only`.execute(db);
      const deployment = await unlessMissing(selectDeployment(db));
      if (deployment === undefined) {
        throw new SluiceError(`Nothing has been indexed into the schema "${schemaName}".`, {
          hint: "Run envio start first, or name the database and schema that it wrote to.",
        });
      }
      const chains = (await readProgress(db)).map(({ chainId, progressBlock }) => ({ chainId, block: progressBlock }));
      const at = asked && resolve(asked, deployment);
      const tables: TableDigest[] = [];
      for (const entity of deployment.schema.entities.toSorted(byName)) {
        const source = at
          ? sql`${sql.id(schemaName, atFunction(entity))}(${sql.lit(at.chainId)}, ${sql.lit(at.block)})`
          : sql.id(schemaName, entity.table);
        tables.push(await digestTable(db, source, entity));
      }
      const total = createHash("sha256");
      for (const { entity, hash } of tables) total.update(`${entity} ${hash}\n`);
      return { chains: at ? [at] : chains, tables, total: total.digest("hex") };
    });
  } catch (error) {
    throw explainFailure(error, "give the rows for a digest");
  }
}

function resolve({ chainId, block }: DigestAt, { schema, chains }: Deployment): ChainBlock {
  if (!schema.history) {
    throw new SluiceError("A digest at a block needs history, and these tables have none.", {
      hint: "Set save_full_history: true and index again, or index up to that block with end_block.",
    });
  }
  const chain = chains.find(({ id }) => id === chainId || (chainId === undefined && chains.length === 1));
  if (chain !== undefined) return { chainId: chain.id, block };
  throw new SluiceError(
    chainId === undefined ? "Say which chain's block is meant." : `Chain ${chainId} is not indexed.`,
    {
      hint: `Give --chain one of: ${chains.map(({ id }) => id).join(", ")}.`,
    },
  );
}

async function digestTable(db: Queries, source: RawBuilder<unknown>, entity: Entity): Promise<TableDigest> {
  const fields = new RowCodec(entity).fields.toSorted((a, b) => byName(a.field, b.field));
  const decode = rowDecoder(entity);
  const chain = entity.chainColumn === undefined ? sql`null` : sql.id("stored", entity.chainColumn);
  await sql`declare digested no scroll cursor for
    select ${sql.join(entity.fields.map(asText))}, ${chain}::text as ${sql.id(CHAIN)}
    from ${source} as stored
    order by stored.id::text collate "C", ${chain}::bigint`.execute(db);

  const hash = createHash("sha256").update(`${JSON.stringify(fields.map(({ field }) => field.name))}\n`);
  let count = 0;
  for (let isFull = true; isFull;) {
    const { rows } = await sql<StoredRow>`fetch ${sql.lit(PAGE_ROWS)} from digested`.execute(db);
    for (const stored of rows) {
      const row = decode(stored);
      hash.update(`${JSON.stringify([stored[CHAIN], ...fields.map((field) => encodeCell(field, row))])}\n`);
    }
    count += rows.length;
    isFull = rows.length === PAGE_ROWS;
  }
  await sql`close digested`.execute(db);
  return { entity: entity.name, rows: count, hash: hash.digest("hex") };
}

function byName(a: { readonly name: string }, b: { readonly name: string }): number {
  return a.name < b.name ? -1 : 1;
}
