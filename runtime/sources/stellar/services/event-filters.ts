import type { Topic, TopicFilter, Wish } from "../settings.js";
import { decodeStrkey } from "../strkey.js";
import { word } from "../xdr/parts.js";
import { SCV } from "../xdr/values.js";

/** A filter of `getEvents`. It may let through more than its handler wants, but never less. */
export type EventFilter = {
  readonly contractIds?: readonly string[];
  readonly topics?: readonly (readonly string[])[];
};

/** Of filters in a request, and of contracts and of topic patterns in a filter. */
const LIMIT = 5;
/** With more addresses, asking for all contracts takes fewer requests. */
const MAX_ADDRESSES = 200;
/** A pattern has at most four parts, and the last stands for all further topics. */
const MAX_TOPICS = 3;

function chunks<T>(all: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(all.length / LIMIT) }, (_, i) => all.slice(i * LIMIT, (i + 1) * LIMIT));
}

function sized(type: number, bytes: Buffer): Buffer {
  return Buffer.concat([word(type), word(bytes.length), bytes], 8 + Math.ceil(bytes.length / 4) * 4);
}

/** Every value on the chain that a handler would see as this topic. Undefined where they are too many to list. */
function encodings(topic: Topic): Buffer[] | undefined {
  if (typeof topic === "boolean") return [Buffer.concat([word(0), word(Number(topic))])];
  if (typeof topic === "bigint" || /^[MBL][A-Z2-7]{55}|\uFFFD/.test(topic)) return undefined;
  const [account, contract] = [decodeStrkey(topic, "G"), decodeStrkey(topic, "C")];
  return [
    sized(SCV.string, Buffer.from(topic)),
    ...(/^\w{0,32}$/.test(topic) ? [sized(SCV.symbol, Buffer.from(topic))] : []),
    ...(/^([\da-f]{2})*$/.test(topic) ? [sized(SCV.bytes, Buffer.from(topic, "hex"))] : []),
    ...(account ? [Buffer.concat([word(SCV.address), word(0), word(0), account])] : []),
    ...(contract ? [Buffer.concat([word(SCV.address), word(1), contract])] : []),
  ];
}

function patternsOf(filter: TopicFilter): string[][] | undefined {
  let patterns: string[][] = [[]];
  for (const alternatives of filter.slice(0, MAX_TOPICS)) {
    const encoded = alternatives !== null && alternatives.length <= LIMIT ? alternatives.map(encodings) : [undefined];
    const exact = encoded.flatMap((forms) => forms?.map((form) => form.toString("base64")) ?? []);
    const fits = !encoded.includes(undefined) && exact.length > 0 && patterns.length * exact.length <= LIMIT;
    patterns = patterns.flatMap((pattern) => (fits ? exact : ["*"]).map((part) => [...pattern, part]));
  }
  const open = patterns.map((pattern) => [
    ...pattern.slice(0, pattern.findLastIndex((part) => part !== "*") + 1),
    "**",
  ]);
  return open[0]?.length === 1 ? undefined : open;
}

/** The `filters` of each request that it takes to find these events. */
export function eventRequests(wishes: readonly Wish<"event">[], canFilterTopics: boolean): EventFilter[][] {
  const anywhere = new Map<string, EventFilter>();
  const atAddresses = new Map<string, EventFilter>();
  for (const { subscription, addresses, selects } of wishes) {
    const topics = canFilterTopics ? patternsOf(selects.topics) : undefined;
    if (subscription.wildcard || addresses.size > MAX_ADDRESSES) {
      if (topics === undefined) return [[]];
      anywhere.set(JSON.stringify(topics), { topics });
      continue;
    }
    // The handlers of a contract with many addresses share their filters.
    const shared = addresses.size > LIMIT && wishes.filter((other) => other.addresses === addresses).length > 1;
    for (const contractIds of chunks([...addresses])) {
      const filter = { contractIds, topics: shared ? undefined : topics };
      atAddresses.set(JSON.stringify(filter), filter);
    }
  }
  // Servers confine a whole request to the contracts that any of its filters names, so the two kinds go apart.
  return [...chunks([...anywhere.values()]), ...chunks([...atAddresses.values()])];
}
