import { type BlockRange, compareItems, type Item, type Subscription } from "../model/item.js";
import type { BlockTrigger } from "../model/project.js";
import type { Page, Source } from "./source.js";

export type BlockSubscription = Subscription<BlockTrigger>;

/** A block's hash is known where the page has it. `laterHash` is that of the page's last block. */
export type HeightPayload = { readonly number: number; readonly hash: string | undefined; readonly laterHash: string };

type Periodic = Pick<BlockSubscription, "fromBlock"> & {
  readonly trigger: Pick<BlockTrigger, "firstBlock" | "lastBlock" | "interval">;
};

/** Block items cost no request, so nothing else would bound a page of them. */
const MAX_ITEMS = 10_000;
const ITEM_BYTES = 200;

/**
 * Adds the items of block triggers to any source's pages. They follow from heights alone, so no block is fetched for
 * them unless it `needsTimestamps`: otherwise an item has the time of the last known block at or below it.
 */
export function withBlockItems(
  source: Source,
  subscriptions: readonly BlockSubscription[],
  { needsTimestamps }: { readonly needsTimestamps: boolean },
): Source {
  if (subscriptions.length === 0) return source;
  return {
    connect: (signal) => source.connect(signal),
    nextHead: (known, signal) => source.nextHead(known, signal),
    blocks: (numbers, signal) => source.blocks(numbers, signal),
    canonicalAddress: (address) => source.canonicalAddress(address),
    status: () => source.status(),
    close: () => source.close(),
    pace(fromBlock) {
      const pace = source.pace(fromBlock);
      const toBlock = lastThatFits(subscriptions, { fromBlock, toBlock: fromBlock + pace.spanBlocks - 1 });
      return { ...pace, spanBlocks: toBlock - fromBlock + 1 };
    },
    async read(request, signal) {
      const page = await source.read(request, signal);
      if (page.kind === "moved") return page;
      const range = { fromBlock: request.fromBlock, toBlock: page.toBlock };
      const due = subscriptions.map((subscription) => ({ subscription, heights: heightsOf(subscription, range) }));
      const heights = [...new Set(due.flatMap(({ heights }) => heights))];
      if (heights.length === 0) return page;

      const times = knownTimes(page);
      const missing = needsTimestamps ? heights.filter((height) => !times.has(height)).sort((a, b) => a - b) : [];
      const fetched = missing.length > 0 ? await source.blocks(missing, signal) : [];
      for (const block of fetched) if (block !== undefined) times.set(block.number, block.timestamp);
      fillTimes(times, heights, page.blocks[0]?.timestamp ?? 0);

      const hashes = new Map(page.blocks.map(({ number, hash }) => [number, hash]));
      const laterHash = page.blocks.at(-1)?.hash ?? "";
      const items = due.flatMap(({ subscription, heights }) =>
        heights.map((number): Item => ({
          subscription,
          blockNumber: number,
          timestamp: times.get(number) ?? 0,
          transactionIndex: Infinity,
          index: 0,
          payload: { number, hash: hashes.get(number), laterHash } satisfies HeightPayload,
        })),
      );
      const sizeBytes = page.sizeBytes + items.length * ITEM_BYTES;
      return { ...page, items: page.items.concat(items).sort(compareItems), sizeBytes };
    },
  };
}

function span({ trigger, fromBlock: ownFrom }: Periodic, range: BlockRange): { first: number; count: number } {
  const { interval, firstBlock, lastBlock = Infinity } = trigger;
  const skipped = Math.ceil((Math.max(range.fromBlock, ownFrom, firstBlock) - firstBlock) / interval);
  const first = firstBlock + skipped * interval;
  return { first, count: Math.max(0, Math.floor((Math.min(range.toBlock, lastBlock) - first) / interval) + 1) };
}

export function heightsOf(subscription: Periodic, range: BlockRange): number[] {
  const { first, count } = span(subscription, range);
  return Array.from({ length: count }, (_, i) => first + i * subscription.trigger.interval);
}

function lastThatFits(subscriptions: readonly BlockSubscription[], { fromBlock, toBlock }: BlockRange): number {
  let [low, high] = [fromBlock, Math.min(toBlock, Number.MAX_SAFE_INTEGER)];
  while (low < high) {
    const middle = low + Math.ceil((high - low) / 2);
    const items = subscriptions.reduce((sum, one) => sum + span(one, { fromBlock, toBlock: middle }).count, 0);
    if (items <= MAX_ITEMS) low = middle;
    else high = middle - 1;
  }
  return low;
}

function knownTimes({ blocks, items }: Page): Map<number, number> {
  const times = new Map(blocks.map(({ number, timestamp }) => [number, timestamp]));
  for (const { blockNumber, timestamp } of items) times.set(blockNumber, timestamp);
  return times;
}

function fillTimes(times: Map<number, number>, heights: readonly number[], first: number): void {
  let last = first;
  for (const height of [...times.keys(), ...heights].sort((a, b) => a - b))
    times.set(height, (last = times.get(height) ?? last));
}
