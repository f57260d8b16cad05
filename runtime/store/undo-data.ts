import type { Cells } from "../model/row-codec.js";
import type { Layout } from "./column-types.js";
import { copyRows } from "./copy-rows.js";
import type { Checkpoint, Commit } from "./store.js";
import type { Queries, Transaction } from "./transaction.js";

const UNDO_ROWS_PER_STEP = 50_000;

export async function readCheckpoints(db: Queries): Promise<Checkpoint[]> {
  const rows = await db.selectFrom("sluice_checkpoints").selectAll().orderBy("sequence").execute();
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
): Promise<void> {
  if (commit.pruneBelow !== undefined) await deleteCheckpoints(transaction.db, "<", commit.pruneBelow);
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
export async function* restorations(db: Queries, fromSequence: number): AsyncGenerator<Restoration> {
  let last = { sequence: String(Number.MAX_SAFE_INTEGER), entity: "", id: "" };
  for (;;) {
    const { sequence, entity, id } = last;
    const rows = await db
      .selectFrom("sluice_undo")
      .selectAll()
      .where("sequence", ">=", String(fromSequence))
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

export async function deleteCheckpoints(db: Queries, operator: "<" | ">=", sequence: number): Promise<void> {
  for (const table of ["sluice_undo", "sluice_checkpoints"] as const) {
    await db.deleteFrom(table).where("sequence", operator, String(sequence)).execute();
  }
}
