import type { Pool } from "pg";
import type { IndexerStatus } from "../model/status.js";
import { readProgress } from "./chain-state.js";
import { unlessMissing } from "./deployment.js";
import { type Queries, queriesOn } from "./transaction.js";

/** The indexer's status as of its last commit, for a process that only reads. */
export async function readStoredStatus(pool: Pool, schemaName: string): Promise<IndexerStatus> {
  return (await unlessMissing(selectStatus(queriesOn(pool, schemaName)))) ?? { chains: [], lastError: undefined };
}

async function selectStatus(db: Queries): Promise<IndexerStatus> {
  const state = await db.selectFrom("sluice_state").selectAll().executeTakeFirstOrThrow();
  const registered = await db
    .selectFrom("sluice_addresses")
    .select((eb) => ["chain_id" as const, eb.fn.countAll<string>().as("count")])
    .groupBy("chain_id")
    .execute();
  const countAddresses = (chainId: number): number =>
    Number(registered.find((row) => Number(row.chain_id) === chainId)?.count ?? 0) +
    (state.deployment.chains.find(({ id }) => id === chainId)?.contracts.flatMap((c) => c.addresses).length ?? 0);
  return {
    chains: (await readProgress(db)).map(({ readyAt, settledBlock, firstEventBlock, endBlock, ...progress }) => ({
      ...progress,
      endBlock,
      addresses: countAddresses(progress.chainId),
      isReady: readyAt !== undefined,
    })),
    lastError: state.last_error === null ? undefined : { message: state.last_error, time: Number(state.last_error_at) },
  };
}
