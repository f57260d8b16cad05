import { type Event, eventOf, messageOf, type Payload, type Transaction } from "../../../../sources/cosmos/payloads.js";

/** A handler's argument, less its context. Its shape is told to users in `types.ts`. */
export function viewOf(payload: Payload): object {
  const { block } = payload;
  if (payload.kind === "block") return { block };
  if (payload.kind === "block-event") {
    const { event } = payload;
    const id = `${block.number}-${event.phase}-${event.index}`;
    return { event: { ...withParams(event), id, block, transaction: undefined, message: undefined } };
  }
  const { transaction } = payload;
  const id = `${block.number}-${transaction.index}`;
  if (payload.kind === "transaction") return { transaction: { ...transaction, id, block } };
  const [message, event] = [messageOf(payload), eventOf(payload)];
  const links = { id: `${id}-${payload.at}`, block, transaction };
  if (event !== undefined) return { event: { ...withParams(event), ...links, message } };
  return { message: { ...message, ...links, events: eventsOf(transaction, payload.at) } };
}

/** Those of the messages inside it count too. */
function eventsOf({ messages, events }: Transaction, index: number): object[] {
  const depthAt = (at: number): number => messages[at]?.path.length ?? 0;
  let end = index + 1;
  while (depthAt(end) > depthAt(index)) end++;
  return events.filter(({ messageIndex: at = -1 }) => at >= index && at < end).map(withParams);
}

function withParams(event: Event): object {
  // Reversed, so that the first value of a key stands.
  return { ...event, params: Object.fromEntries(event.attributes.map(({ key, value }) => [key, value]).reverse()) };
}
