import type { BlockRange } from "../../model/item.js";
import type { Call } from "../rpc/reply.js";
import type { AddressSet } from "../source.js";
import { type Log, toQuantity } from "./answers.js";
import { scanLogs } from "./scan-logs.js";
import { isActive, type Target } from "./selection.js";
import { ADDRESS_PADDING, type TopicCondition } from "./topic-filter.js";

/** The filter of `eth_getLogs`, without its blocks. A list is never empty: nodes take that to mean "anything". */
export type LogFilter = {
  readonly address?: readonly string[] | undefined;
  readonly topics: readonly (readonly string[] | null)[];
};

export type FilterLimits = {
  /** The most addresses, or topics in one position, in a filter. */
  readonly listSize: number;
  /** The provider refuses filters that name no address. */
  readonly needsAddress: boolean;
};

/** With more addresses than fit this many filters, it is cheaper to ask by topic and to pick locally. */
const MAX_ADDRESS_CHUNKS = 5;
/** More contracts than this share a filter, at the price of events that only another of them selects. */
const MAX_SEPARATE_CONTRACTS = 4;

/** Filters that between them cover all that the targets can match up to `toBlock`. They may overlap. */
export function planFilters(targets: readonly Target[], toBlock: number, limits: FilterLimits): LogFilter[] {
  const lists = new Map<AddressSet, string[] | undefined>();
  const listOf = (set: AddressSet): string[] | undefined => {
    if (set.size > MAX_ADDRESS_CHUNKS * limits.listSize && !limits.needsAddress) return undefined;
    if (!lists.has(set)) {
      const active = [...set].filter((address) => isActive(set, address, toBlock));
      lists.set(set, active);
    }
    return lists.get(set);
  };

  const filtered: LogFilter[] = [];
  const plainTopics = new Map<readonly string[] | undefined, string[]>();
  for (const { subscription, decoder, addresses, alternatives } of targets) {
    if (subscription.fromBlock > toBlock) continue;
    const address = subscription.wildcard ? undefined : listOf(addresses);
    if (address?.length === 0) continue;
    if (decoder.topic0 !== undefined && alternatives.some((conditions) => conditions.length === 0)) {
      plainTopics.set(address, union([plainTopics.get(address) ?? [], [decoder.topic0]]).sort());
      continue;
    }
    for (const conditions of alternatives) {
      const topics = topicLists(decoder.topic0, conditions, () => listOf(addresses));
      if (topics.every((list) => list?.length !== 0)) filtered.push({ address, topics });
    }
  }

  const plain = [...plainTopics].map(([address, topic0s]) => ({ address, topics: [topic0s] }));
  const open = plain.filter(({ address }) => address === undefined);
  let named = mergeAddresses(plain.filter(({ address }) => address !== undefined));
  if (named.length > MAX_SEPARATE_CONTRACTS) {
    const address = union(named.map((filter) => filter.address ?? []));
    named = [{ address, topics: [union(named.map(({ topics }) => topics[0] ?? []))] }];
  }
  return [...named, ...open, ...mergeAddresses(filtered)].flatMap((filter) => fitFilter(filter, limits.listSize));
}

export function logsCall(filter: LogFilter, { fromBlock, toBlock }: BlockRange): Call {
  return {
    method: "eth_getLogs",
    params: [{ ...filter, fromBlock: toQuantity(fromBlock), toBlock: toQuantity(toBlock) }],
    scan: scanLogs,
  };
}

/** Splits the filter until none of its lists is longer than `listSize`. */
export function fitFilter(filter: LogFilter, listSize: number): LogFilter[] {
  const longest = longestList(filter);
  if (longest.length <= listSize) return [filter];
  const parts: LogFilter[] = [];
  for (let start = 0; start < longest.length; start += listSize) {
    const part = longest.slice(start, start + listSize);
    const position = filter.topics.indexOf(longest);
    parts.push(position < 0 ? { ...filter, address: part } : { ...filter, topics: filter.topics.with(position, part) });
  }
  return parts.flatMap((part) => fitFilter(part, listSize));
}

export function longestList({ address = [], topics }: LogFilter): readonly string[] {
  return topics.reduce<readonly string[]>((most, list) => (list && list.length > most.length ? list : most), address);
}

/** The logs that a node would give for the filter. */
export function applyFilter({ address, topics }: LogFilter, logs: readonly Log[]): Log[] {
  const addresses = address && new Set(address);
  const sets = topics.map((list) => list && new Set(list));
  return logs.filter(
    (log) => (addresses?.has(log.address) ?? true) && sets.every((set, i) => set?.has(log.topics[i] ?? "") ?? true),
  );
}

function topicLists(
  topic0: string | undefined,
  conditions: readonly TopicCondition[],
  contractAddresses: () => readonly string[] | undefined,
): LogFilter["topics"] {
  const lists: (string[] | null)[] = topic0 === undefined ? [] : [[topic0]];
  for (const condition of conditions) {
    const addresses = condition.contractAddresses ? contractAddresses() : [];
    if (addresses === undefined) continue;
    while (lists.length < condition.position) lists.push(null);
    const padded = addresses.map((address) => ADDRESS_PADDING + address.slice(2));
    lists[condition.position] = union([[...condition.topics], padded]);
  }
  return lists;
}

/** Filters with the same topics become one. */
function mergeAddresses(filters: readonly LogFilter[]): LogFilter[] {
  const groups = new Map<string, { topics: LogFilter["topics"]; lists: LogFilter["address"][] }>();
  for (const { address, topics } of filters) {
    const key = JSON.stringify(topics);
    const group = groups.get(key) ?? { topics, lists: [] };
    group.lists.push(address);
    groups.set(key, group);
  }
  return [...groups.values()].map(({ topics, lists }) => ({
    address: lists.every((list) => list !== undefined) ? union(lists) : undefined,
    topics,
  }));
}

function union(lists: readonly (readonly string[])[]): string[] {
  return [...new Set(lists.flat())];
}
