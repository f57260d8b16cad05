import { SluiceError } from "../model/errors.js";
import type { Deployment } from "./deployment.js";
import { describeHolder, hasExited, type Holder, isAlive } from "./heartbeats.js";
import { type Claim, covers } from "./lease.js";
import type { Queries } from "./transaction.js";

export class LeaseHeld extends SluiceError {
  readonly holder: Holder;
  /** As stored. */
  readonly deployment: Deployment;

  constructor(holder: Holder, deployment: Deployment) {
    super(`The lease is held by ${describeHolder(holder)}.`);
    this.holder = holder;
    this.deployment = deployment;
  }
}

/** The writers that stand in the way of a claim. Reading them takes no lock that a writer needs. */
export async function liveHolders(db: Queries, schemaName: string, chains?: Claim["chains"]): Promise<Holder[]> {
  const leases = db.selectFrom("sluice_leases").select("epoch").where(covers(chains));
  const rows = await db
    .selectFrom("sluice_heartbeats")
    .select("holder")
    .where("epoch", "in", leases)
    .where(isAlive(schemaName))
    .orderBy("epoch")
    .execute();
  return rows.map(({ holder }) => holder).filter((holder) => !hasExited(holder));
}

/** Whether every chain has reached its head or end block. */
export async function isCaughtUp(db: Queries): Promise<boolean> {
  const behind = await db.selectFrom("sluice_chains").select("chain_id").where("ready_at", "is", null).execute();
  return behind.length === 0;
}
