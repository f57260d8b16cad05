import { type RawBuilder, sql } from "kysely";
import type { Cells } from "../model/row-codec.js";
import type { Layout } from "./column-types.js";
import { copyRows } from "./copy-rows.js";
import type { Checkpoint, Commit } from "./store.js";
import type { Queries, Transaction } from "./transaction.js";

const UNDO_ROWS_PER_STEP = 50_000;

/** The writer's chains, or undefined for all. With only some, every entity has rows per chain. */
type Chains = readonly number[] | undefined;

const CHAIN_OF = { sluice_undo: sql`split_part(entity, '/', 2)`, sluice_checkpoints: sql`chain_id::text` };
const TABLES = ["sluice_undo", "sluice_checkpoints"] as const;

function belongsTo(table: keyof typeof CHAIN_OF, chains: Chains): RawBuilder<boolean> {
  return chains === undefined ? sql`true` : sql`${CHAIN_OF[table]} = any(${chains.map(String)}::text[])`;
}

/** Chains that had a writer each were numbered apart. If their numbers meet, it first puts one chain after another. */
export async function resumeCheckpoints(db: Queries, chains: Chains): Promise<Checkpoint[]> {
  const checkpoints = await readCheckpoints(db, chains);
  if (new Set(checkpoints.map(({ sequence }) => sequence)).size === checkpoints.length) return checkpoints;
  let top = checkpoints.at(-1)?.sequence ?? 0;
  for (const chainId of new Set(checkpoints.map((checkpoint) => checkpoint.chainId))) {
    const own = checkpoints.filter((checkpoint) => checkpoint.chainId === chainId);
    const shift = top + 1 - (own[0]?.sequence ?? 0);
    for (const table of TABLES) {
      await db
        .updateTable(table)
        .set({ sequence: sql`sequence + ${shift}` })
        .where(belongsTo(table, [chainId]))
        .execute();
    }
    top = (own.at(-1)?.sequence ?? 0) + shift;
  }
  return readCheckpoints(db, chains);
}

async function readCheckpoints(db: Queries, chains: Chains): Promise<Checkpoint[]> {
  const rows = await db
    .selectFrom("sluice_checkpoints")
    .selectAll()
    .where(belongsTo("sluice_checkpoints", chains))
    .orderBy("sequence")
    .execute();
  return rows.map((row) => ({
    sequence: Number(row.sequence),
    chainId: Number(row.chain_id),
    fromBlock: Number(row.from_block),
    toBlock: Number(row.to_block),
    timestamp: Number(row.timestamp),
    eventsBefore: Number(row.events_before),
  }));
}

export async function writeUndoData(
  transaction: Transaction,
  { schemaName, schema }: Layout,
  commit: Commit,
  chains: Chains,
): Promise<void> {
  if (commit.pruneBelow !== undefined) await deleteCheckpoints(transaction.db, "<", commit.pruneBelow, chains);
  await copyRows(
    transaction,
    { schemaName, table: "sluice_checkpoints" },
    [
      { name: "sequence", cell: (checkpoint) => String(checkpoint.sequence) },
      { name: "chain_id", cell: (checkpoint) => String(checkpoint.chainId) },
      { name: "from_block", cell: (checkpoint) => String(checkpoint.fromBlock) },
      { name: "to_block", cell: (checkpoint) => String(checkpoint.toBlock) },
      { name: "timestamp", cell: (checkpoint) => String(checkpoint.timestamp) },
      { name: "events_before", cell: (checkpoint) => String(checkpoint.eventsBefore) },
    ],
    commit.checkpoints,
  );
  await copyRows(
    transaction,
    { schemaName, table: "sluice_undo" },
    [
      { name: "sequence", cell: (undo) => String(undo.sequence) },
      { name: "entity", cell: (undo) => [schema.entities[undo.entity]?.table, undo.chainId ?? []].flat().join("/") },
      { name: "id", cell: (undo) => undo.id },
      { name: "previous", cell: (undo) => undo.previous && JSON.stringify(undo.previous) },
    ],
    commit.undo,
  );
}

/** What to write back, by table (`Pool`, or `Pool/10` for one chain's rows) and id. Null stands for a row to delete. */
export type Restoration = Map<string, Map<string, Cells | null>>;

/** Applied in turn, these take the tables back to before the checkpoint. Each is of bounded size. */
export async function* restorations(db: Queries, fromSequence: number, chains: Chains): AsyncGenerator<Restoration> {
  let last = { sequence: String(Number.MAX_SAFE_INTEGER), entity: "", id: "" };
  for (;;) {
    const { sequence, entity, id } = last;
    const rows = await db
      .selectFrom("sluice_undo")
      .selectAll()
      .where("sequence", ">=", String(fromSequence))
      .where(belongsTo("sluice_undo", chains))
      .where(({ eb, refTuple, tuple }) => eb(refTuple("sequence", "entity", "id"), "<", tuple(sequence, entity, id)))
      .orderBy("sequence", "desc")
      .orderBy("entity", "desc")
      .orderBy("id", "desc")
      .limit(UNDO_ROWS_PER_STEP)
      .execute();
    const restoration: Restoration = new Map();
    for (const row of rows) {
      const table = restoration.get(row.entity) ?? new Map<string, Cells | null>();
      restoration.set(row.entity, table.set(row.id, row.previous && { ...table.get(row.id), ...row.previous }));
      last = row;
    }
    yield restoration;
    if (rows.length < UNDO_ROWS_PER_STEP) return;
  }
}

export async function deleteCheckpoints(
  db: Queries,
  operator: "<" | ">=",
  sequence: number,
  chains: Chains,
): Promise<void> {
  for (const table of TABLES) {
    await db.deleteFrom(table).where("sequence", operator, String(sequence)).where(belongsTo(table, chains)).execute();
  }
}
