import { isJsonObject, parseJson } from "../rpc/json.js";
import type { RawEvent, Results } from "./answers.js";
import type { Attribute, Event, Message } from "./payloads.js";
import type { AttributeEncoding } from "./settings.js";

export type Emitted = Pick<Event, "type" | "attributes">;

const SAMPLED_KEYS = 20;
const BASE64 = /^(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$/;

const fromBase64 = (text: string): string => Buffer.from(text, "base64").toString();

/**
 * A node's version does not tell: Sei has base64 in the newest shape, and an upgraded node may serve old blocks either
 * way. Only each event's first key is looked at, since a contract chooses the others.
 */
export function detectEncoding({ begin, finalize, transactions, end }: Results): AttributeEncoding {
  const keys: string[] = [];
  for (const events of [begin, finalize, ...transactions.map((one) => one.events), end]) {
    for (const { attributes } of events.slice(0, SAMPLED_KEYS - keys.length)) {
      if (attributes?.[0]?.key) keys.push(attributes[0].key);
    }
  }
  const encoded = keys.filter((key) => key.length < 200 && BASE64.test(key) && /^[ -~]+$/.test(fromBase64(key)));
  return 2 * encoded.length > keys.length ? "base64" : "text";
}

export function decodeEvent({ type, attributes }: RawEvent, encoding: AttributeEncoding): Emitted {
  const read = encoding === "base64" ? fromBase64 : String;
  return {
    type: type ?? "",
    attributes: (attributes ?? []).map(({ key, value }) => ({ key: read(key ?? ""), value: read(value ?? "") })),
  };
}

/** The SDK appends its own attributes, so the last of a key is the true one. */
function lastValue(attributes: readonly Attribute[], key: string): string | undefined {
  return attributes.findLast((one) => one.key === key)?.value;
}

/** The events of a block that belong to no transaction. */
export function blockEvents(results: Results, encoding: AttributeEncoding): Event[] {
  const decode = (events: readonly RawEvent[]): Emitted[] => events.map((event) => decodeEvent(event, encoding));
  const finalize = decode(results.finalize);
  // Those of the pre-blocker come first and name no mode. Where none names one, all count as following the transactions.
  const cut = finalize.findLastIndex(({ attributes }) => lastValue(attributes, "mode") === "BeginBlock") + 1;
  const inPhase = (phase: Event["phase"], events: readonly Emitted[]): Event[] =>
    events.map((event, index) => ({ ...event, phase, index, messageIndex: undefined }));
  return [
    ...inPhase("begin", [...decode(results.begin), ...finalize.slice(0, cut)]),
    ...inPhase("end", [...finalize.slice(cut), ...decode(results.end)]),
  ];
}

/** A transaction's events, each with the message that emitted it. */
export function linkEvents(events: readonly Emitted[], log: string, messages: readonly Message[]): Event[] {
  const sizes = attributeCounts(log);
  const isNumbered =
    sizes === undefined && events.some((event) => opensMessage(event) && numberOf(event) !== undefined);
  const owners = isNumbered ? events.map(numberOf) : ownersInOrder(events, sizes);
  const byPath = new Map(messages.map(({ path, index }) => [path.join(), index]));
  return events.map(({ type, attributes }, index) => {
    let path = `${owners[index]}`;
    // Each `MsgExec` appends its own number, so the outermost is last.
    for (const { value } of attributes.filter(({ key }) => key === "authz_msg_index").reverse()) {
      if (!byPath.has(`${path},${value}`)) break;
      path = `${path},${value}`;
    }
    return { type, attributes, phase: "transaction", index, messageIndex: byPath.get(path) };
  });
}

function opensMessage({ type, attributes }: Emitted): boolean {
  return type === "message" && attributes[0]?.key === "action";
}

/** From SDK 0.50. */
function numberOf({ attributes }: Emitted): string | undefined {
  return lastValue(attributes, "msg_index");
}

/** Before SDK 0.50, `log` has each message's events again, merged by type. Only their attributes can be counted. */
function attributeCounts(log: string): number[] | undefined {
  const entries = log.startsWith("[") ? parseJson(log) : undefined;
  if (!Array.isArray(entries) || entries.length === 0) return undefined;
  const listAt = (json: unknown, key: string): unknown[] =>
    isJsonObject(json) && Array.isArray(json[key]) ? json[key] : [];
  return entries.map((entry) =>
    listAt(entry, "events").reduce((sum: number, event) => sum + listAt(event, "attributes").length, 0),
  );
}

/**
 * Each message's events start with its `action`. The counts tell that from an action of a message which it dispatched,
 * and show where the last message's events end and those of a fee refund begin.
 */
function ownersInOrder(events: readonly Emitted[], sizes: readonly number[] | undefined): (number | undefined)[] {
  let [owner, left] = [-1, 0];
  return events.map((event) => {
    if (left <= 0 && opensMessage(event)) {
      owner++;
      left = sizes?.[owner] ?? 0;
    }
    const isOwned = owner >= 0 && (sizes === undefined || left > 0 || (left === 0 && event.attributes.length === 0));
    left -= event.attributes.length;
    return isOwned ? owner : undefined;
  });
}
