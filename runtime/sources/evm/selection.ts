import type { EvmEvent, FieldSelection } from "../../model/evm.js";
import type { Subscription } from "../../model/item.js";
import type { AddressSet, Selected } from "../source.js";
import type { Log } from "./answers.js";
import { type Codec, createEventDecoder, type EventDecoder } from "./event-decoder.js";
import { ADDRESS_PADDING, type TopicCondition, topicConditions } from "./topic-filter.js";

/** A subscription, ready to be matched against logs. */
export type Target = Prepared & { readonly subscription: Subscription; readonly addresses: AddressSet };

type Prepared = {
  readonly event: EvmEvent;
  readonly decoder: EventDecoder;
  readonly fields: FieldSelection;
  /** A log must meet every condition of one alternative. */
  readonly alternatives: readonly (readonly TopicCondition[])[];
};

/** The logs that are wanted, each beside its target. A log that two targets want is there twice. */
export type Matches = { readonly logs: readonly Log[]; readonly targets: readonly Target[] };

/** Gives a function from a request's selection to its targets, in the order of their ids. It prepares each once. */
export function createTargeting(codec: Codec): (selection: readonly Selected[]) => Target[] {
  const cache = new WeakMap<Subscription, Prepared>();

  function prepare(subscription: Subscription): Prepared {
    const { trigger: event, filters = [{}], fields = event.fields } = subscription;
    const alternatives = filters.map((filter) => topicConditions(subscription, filter, codec.keccak));
    const prepared = { event, fields, alternatives, decoder: createEventDecoder(event, codec) };
    cache.set(subscription, prepared);
    return prepared;
  }

  return (selection) =>
    selection
      .map(({ subscription, addresses }) => ({
        ...(cache.get(subscription) ?? prepare(subscription)),
        subscription,
        addresses,
      }))
      .sort((a, b) => a.subscription.id - b.subscription.id);
}

export function matchLogs(allLogs: readonly Log[], allTargets: readonly Target[]): Matches {
  const candidatesOf = indexByTopic(allTargets);
  const logs: Log[] = [];
  const targets: Target[] = [];
  for (const log of allLogs) {
    for (const target of candidatesOf(log)) {
      if (!matches(target, log)) continue;
      logs.push(log);
      targets.push(target);
    }
  }
  return { logs, targets };
}

/** Gives a function from a log to the targets that its first topic allows. */
function indexByTopic(targets: readonly Target[]): (log: Log) => readonly Target[] {
  const anonymous = targets.filter(({ decoder }) => decoder.topic0 === undefined);
  const byTopic = new Map<string | undefined, Target[]>();
  for (const topic of new Set(targets.map(({ decoder }) => decoder.topic0))) {
    const allowed = targets.filter(({ decoder }) => decoder.topic0 === topic || decoder.topic0 === undefined);
    byTopic.set(topic, allowed);
  }
  // Runs of one event are the rule, and comparing two strings is cheaper than hashing one.
  let lastTopic: string | undefined;
  let last = anonymous;
  return ({ topics }) => {
    if (topics[0] !== lastTopic) {
      lastTopic = topics[0];
      last = byTopic.get(lastTopic) ?? anonymous;
    }
    return last;
  };
}

/** The whole test but for the first topic. What the node was asked for is wider, and is not relied on. */
function matches({ subscription, decoder, addresses, alternatives }: Target, log: Log): boolean {
  if (log.topics.length !== decoder.topicCount || log.blockNumber < subscription.fromBlock) return false;
  if (!subscription.wildcard && !isActive(addresses, log.address, log.blockNumber)) return false;
  for (const conditions of alternatives) if (meetsAll(conditions, log, addresses)) return true;
  return false;
}

export function isActive(addresses: AddressSet, address: string, block: number): boolean {
  return (addresses.activeFrom(address) ?? Infinity) <= block;
}

function meetsAll(conditions: readonly TopicCondition[], log: Log, addresses: AddressSet): boolean {
  for (const { position, topics, contractAddresses } of conditions) {
    const topic = log.topics[position] ?? "";
    if (topics.has(topic)) continue;
    if (!contractAddresses || !topic.startsWith(ADDRESS_PADDING)) return false;
    if (!isActive(addresses, `0x${topic.slice(ADDRESS_PADDING.length)}`, log.blockNumber)) return false;
  }
  return true;
}
