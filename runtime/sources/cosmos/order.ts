import type { Item } from "../../model/item.js";
import type { Block, Event, Payload, Transaction } from "./payloads.js";

export type Placed = Pick<Item, "transactionIndex" | "index"> & { readonly payload: Payload };

/**
 * The one order of a block's items: the block, its begin events, its transactions, its end events. A transaction comes
 * before its fee events, and each message before its own events. Leaving a transaction out moves nothing else.
 */
export function inOrder(block: Block, events: readonly Event[], transactions: readonly Transaction[]): Placed[] {
  const inPhase = (phase: Event["phase"], transactionIndex: number): Placed[] =>
    events
      .filter((event) => event.phase === phase)
      .map((event) => ({ transactionIndex, index: event.index + 1, payload: { kind: "block-event", block, event } }));
  return [
    { transactionIndex: -1, index: 0, payload: { kind: "block", block } },
    ...inPhase("begin", -1),
    ...transactions.flatMap((transaction) =>
      partsOf(block, transaction).map((payload, index) => ({ transactionIndex: transaction.index, index, payload })),
    ),
    ...inPhase("end", Infinity),
  ];
}

function partsOf(block: Block, transaction: Transaction): Payload[] {
  const parts: Payload[] = [{ kind: "transaction", block, transaction }];
  let next = 0;
  const addMessagesThrough = (last: number): void => {
    for (; next <= last; next++) parts.push({ kind: "message", block, transaction, at: next });
  };
  for (const { index, messageIndex = -1 } of transaction.events) {
    addMessagesThrough(messageIndex);
    parts.push({ kind: "event", block, transaction, at: index });
  }
  addMessagesThrough(transaction.messages.length - 1);
  return parts;
}
