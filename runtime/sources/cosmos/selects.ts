import type { EcosystemTrigger } from "../../model/ecosystem.js";
import { isScheduled, type Schedule } from "../handler-options.js";
import type { Selected } from "../source.js";
import { foldAddress } from "./address.js";
import type { Emitted } from "./events.js";
import { eventOf, type Message, messageOf, type Payload } from "./payloads.js";

/** A list is any of its members. An object needs all of its fields. Every scalar is compared as text. */
export type Pattern = string | readonly Pattern[] | { readonly [field: string]: Pattern };

/** What one handler asks for. Whatever is undefined matches all. */
export type Selects = {
  readonly kind: "block" | "transaction" | "message" | "event";
  readonly blocks?: Schedule;
  readonly success?: boolean | undefined;
  readonly messageTypes?: readonly string[] | undefined;
  readonly eventTypes?: readonly string[] | undefined;
  /** For a message's fields, or an event's attributes. */
  readonly where?: Readonly<Record<string, Pattern>> | undefined;
  readonly methods?: readonly string[] | undefined;
  /** The handler takes messages that could not be decoded, too. */
  readonly takesRaw?: boolean;
};

export type Wish = Selected<EcosystemTrigger<Selects>>;

export const selectsOf = ({ subscription }: Wish): Selects => subscription.trigger.selects;

const isAmong = (list: readonly string[] | undefined, value: string | undefined): boolean =>
  list === undefined || (value !== undefined && list.includes(value));

/** A list in the data matches if any of its members does. */
function fits(pattern: Pattern, value: unknown): boolean {
  if (Array.isArray(pattern)) return pattern.some((one: Pattern) => fits(one, value));
  if (Array.isArray(value)) return value.some((one) => fits(pattern, one));
  if (value == null) return false;
  if (typeof pattern === "string") return typeof value !== "object" && foldAddress(String(value)) === pattern;
  return Object.entries(pattern).every(([key, part]) => fits(part, Object(value)[key]));
}

/** CosmWasm puts this first, and lets no contract write a key that starts with `_`. */
function emitterOf({ attributes }: Emitted): string | undefined {
  return attributes.find(({ key }) => key === "_contract_address")?.value.toLowerCase();
}

/** The contract that an item is of. */
export function addressOf(payload: Payload): string | undefined {
  const event = eventOf(payload);
  return event === undefined ? messageOf(payload)?.wasm?.contract : emitterOf(event);
}

function isOfContract({ subscription, addresses }: Wish, address: string | undefined, height: number): boolean {
  return subscription.wildcard || (address !== undefined && (addresses.activeFrom(address) ?? Infinity) <= height);
}

/** Whether it could be wanted, going by the event alone. */
export function mayWantEvent(wish: Wish, event: Emitted, height: number): boolean {
  const { kind, eventTypes, where = {} } = selectsOf(wish);
  return (
    kind === "event" &&
    isAmong(eventTypes, event.type) &&
    (wish.subscription.wildcard || isOfContract(wish, emitterOf(event), height)) &&
    Object.entries(where).every(([key, pattern]) =>
      event.attributes.some((one) => one.key === key && fits(pattern, one.value)),
    )
  );
}

function mayWantMessage(wish: Wish, message: Message, height: number): boolean {
  const { messageTypes, methods, where, takesRaw } = selectsOf(wish);
  return (
    isAmong(messageTypes, message.typeUrl) &&
    (message.isDecoded || takesRaw === true) &&
    isOfContract(wish, message.wasm?.contract, height) &&
    isAmong(methods, message.wasm?.method) &&
    (where === undefined || fits(where, message.value))
  );
}

/** Whether a transaction or one of its messages could be wanted, going by the messages alone. */
export function mayWantTransaction(wish: Wish, messages: readonly Message[], height: number): boolean {
  const { kind, messageTypes } = selectsOf(wish);
  if (kind === "message") return messages.some((message) => mayWantMessage(wish, message, height));
  if (kind !== "transaction") return false;
  return messageTypes === undefined || messages.some(({ typeUrl }) => messageTypes.includes(typeUrl));
}

export function wants(wish: Wish, payload: Payload): boolean {
  const { kind, blocks, success, messageTypes } = selectsOf(wish);
  const height = payload.block.number;
  if (kind !== (payload.kind === "block-event" ? "event" : payload.kind)) return false;
  if (height < wish.subscription.fromBlock) return false;
  if (payload.kind === "block") return blocks !== undefined && isScheduled(blocks, height);
  if (success !== undefined && success !== (payload.kind === "block-event" || payload.transaction.success))
    return false;
  if (payload.kind === "transaction") return mayWantTransaction(wish, payload.transaction.messages, height);
  const [event, message] = [eventOf(payload), messageOf(payload)];
  if (event !== undefined) return mayWantEvent(wish, event, height) && isAmong(messageTypes, message?.typeUrl);
  return message !== undefined && mayWantMessage(wish, message, height);
}
