import { normalizeText } from "../model/text.js";
import { copyRows } from "./copy-rows.js";
import { optionalNumber } from "./internal-tables.js";
import { writeRawEvents } from "./raw-events.js";
import type { ChainChanges, ChainProgress, Registration, StoredChain } from "./store.js";
import type { Queries, Transaction } from "./transaction.js";

const ADDRESSES_PER_PAGE = 50_000;

export async function readProgress(
  db: Queries,
): Promise<(ChainProgress & { startBlock: number; endBlock?: number })[]> {
  const rows = await db.selectFrom("sluice_chains").selectAll().orderBy("chain_id").execute();
  return rows.map((row) => ({
    chainId: Number(row.chain_id),
    startBlock: Number(row.start_block),
    endBlock: optionalNumber(row.end_block),
    progressBlock: Number(row.progress_block),
    settledBlock: Number(row.settled_block),
    bufferBlock: Number(row.buffer_block),
    sourceBlock: optionalNumber(row.source_block),
    firstEventBlock: optionalNumber(row.first_event_block),
    eventsProcessed: Number(row.events_processed),
    readyAt: row.ready_at?.getTime(),
    waitingFor: row.waiting_for ?? undefined,
  }));
}

export async function readChains(db: Queries, only: readonly number[] | undefined): Promise<StoredChain[]> {
  const chains: StoredChain[] = [];
  for (const progress of await readProgress(db)) {
    if (only?.includes(progress.chainId) === false) continue;
    const chainId = String(progress.chainId);
    const rows = await db
      .selectFrom("sluice_blocks")
      .selectAll()
      .where("chain_id", "=", chainId)
      .orderBy("block_number")
      .execute();
    const blocks = rows.map((row) => ({
      number: Number(row.block_number),
      hash: row.hash,
      timestamp: Number(row.timestamp),
    }));
    chains.push({ progress, blocks, registrations: await readRegistrations(db, chainId) });
  }
  return chains;
}

async function readRegistrations(db: Queries, chainId: string): Promise<Registration[]> {
  const registrations: Registration[] = [];
  for (;;) {
    const { blockNumber = -1, contract = "", address = "" } = registrations.at(-1) ?? {};
    const rows = await db
      .selectFrom("sluice_addresses")
      .select(["block_number", "contract", "address"])
      .where("chain_id", "=", chainId)
      .where(({ eb, refTuple, tuple }) =>
        eb(refTuple("block_number", "contract", "address"), ">", tuple(String(blockNumber), contract, address)),
      )
      .orderBy("block_number")
      .orderBy("contract")
      .orderBy("address")
      .limit(ADDRESSES_PER_PAGE)
      .execute();
    for (const row of rows) {
      registrations.push({ contract: row.contract, address: row.address, blockNumber: Number(row.block_number) });
    }
    if (rows.length < ADDRESSES_PER_PAGE) return registrations;
  }
}

export async function writeChain(transaction: Transaction, schemaName: string, changes: ChainChanges): Promise<void> {
  const { progress, oldestBlock, blocks, registrations, rawEvents } = changes;
  const chainId = String(progress.chainId);
  const chainColumn = { name: "chain_id", cell: (): string => chainId };
  await writeProgress(transaction.db, progress);
  if (blocks.length > 0) {
    await transaction.db
      .deleteFrom("sluice_blocks")
      .where("chain_id", "=", chainId)
      .where("block_number", "<", String(oldestBlock))
      .execute();
  }
  await copyRows(
    transaction,
    { schemaName, table: "sluice_blocks" },
    [
      chainColumn,
      { name: "block_number", cell: (block) => String(block.number) },
      { name: "hash", cell: (block) => block.hash },
      { name: "timestamp", cell: (block) => String(block.timestamp) },
    ],
    blocks,
  );
  await copyRows(
    transaction,
    { schemaName, table: "sluice_addresses" },
    [
      chainColumn,
      { name: "block_number", cell: (registration) => String(registration.blockNumber) },
      { name: "contract", cell: (registration) => registration.contract },
      { name: "address", cell: (registration) => registration.address },
    ],
    registrations,
  );
  await writeRawEvents(transaction, schemaName, rawEvents);
}

/** Moves a chain back, and forgets what it had seen above that point. */
export async function rewindChain(db: Queries, progress: ChainProgress): Promise<void> {
  await writeProgress(db, progress);
  for (const table of ["sluice_blocks", "sluice_addresses", "raw_events"] as const) {
    await db
      .deleteFrom(table)
      .where("chain_id", "=", String(progress.chainId))
      .where("block_number", ">", String(progress.progressBlock))
      .execute();
  }
}

async function writeProgress(db: Queries, progress: ChainProgress): Promise<void> {
  await db
    .updateTable("sluice_chains")
    .set({
      progress_block: progress.progressBlock,
      settled_block: progress.settledBlock,
      buffer_block: progress.bufferBlock,
      source_block: progress.sourceBlock ?? null,
      first_event_block: progress.firstEventBlock ?? null,
      events_processed: progress.eventsProcessed,
      ready_at: progress.readyAt === undefined ? null : new Date(progress.readyAt),
      waiting_for: progress.waitingFor === undefined ? null : normalizeText(progress.waitingFor),
    })
    .where("chain_id", "=", String(progress.chainId))
    .execute();
}
