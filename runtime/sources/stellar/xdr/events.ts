import type * as X from "@stellar/stellar-sdk/xdr";
import { SluiceError } from "../../../model/errors.js";
import type { Stage } from "../types/items.js";

export type RawEvent = {
  readonly stage: Stage;
  /** Its operation's place, from 0. */
  readonly operation: number | undefined;
  readonly event: X.ContractEventWire;
};

const STAGES: readonly Stage[] = ["before_ledger", "after_transaction", "after_ledger"];

/** Up to protocol 22 only a contract's call, which is alone in its transaction, had events. Diagnostics are left out. */
export function eventsOf(meta: X.TransactionMetaWire): RawEvent[] {
  const stage = "operation";
  if (meta.v === 3) return (meta.v3.sorobanMeta?.events ?? []).map((event) => ({ stage, operation: 0, event }));
  if (meta.v < 3) return [];
  if (meta.v !== 4)
    throw new SluiceError(`Stellar's transaction meta of version ${meta.v} needs a newer release of Sluice.`);
  const found: RawEvent[] = [];
  for (const [operation, { events }] of meta.v4.operations.entries()) {
    for (const event of events) found.push({ stage, operation, event });
  }
  for (const { stage, event } of meta.v4.events) {
    found.push({ stage: STAGES[stage] ?? "after_transaction", operation: undefined, event });
  }
  return found;
}
