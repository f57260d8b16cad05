import { sql } from "kysely";
import { SluiceError } from "../model/errors.js";
import { commitChannel } from "./commits.js";
import { unlessMissing } from "./deployment.js";
import type { Queries } from "./transaction.js";

/** A writer that freezes in mid-transaction holds the lease's row. After this long the server ends its session. */
const FROZEN_WRITER_TIMEOUT = "120s";

/** Makes the caller the only writer, and gives the epoch that its writes must show. */
export async function takeLease(db: Queries): Promise<number> {
  const { epoch } = await db
    .updateTable("sluice_state")
    .set({ epoch: sql`epoch + 1` })
    .returning("epoch")
    .executeTakeFirstOrThrow();
  return Number(epoch);
}

/**
 * The first statement of every write: checks the lease, counts the commit and tells listeners of it.
 * The row stays locked to the transaction's end, so nobody can take over between the check and the commit.
 */
export async function beginWrite(db: Queries, schemaName: string, epoch: number): Promise<void> {
  const held = await unlessMissing(
    db
      .updateTable("sluice_state")
      .set({ commit_count: sql`commit_count + 1` })
      .where("epoch", "=", String(epoch))
      .returning([
        sql`pg_notify(${commitChannel(schemaName)}, '')`.as("notified"),
        sql`set_config('idle_in_transaction_session_timeout', ${FROZEN_WRITER_TIMEOUT}, true)`.as("timeout"),
      ])
      .executeTakeFirst(),
  );
  if (held === undefined) {
    throw new SluiceError(
      `Another process has taken over or reset the schema "${schemaName}", so this indexer stops.`,
      {
        hint: "Only one indexer writes to a schema. To run two, give each its own ENVIO_PG_SCHEMA.",
      },
    );
  }
}
