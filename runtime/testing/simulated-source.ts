import { once } from "node:events";
import { type BlockRef, compareItems, type Item } from "../model/item.js";
import type { AnyTrigger } from "../model/project.js";
import type { Selected, Source } from "../sources/source.js";

/** Something that a test makes happen on a chain: an event, transaction or call. */
export type Simulated = Pick<Item, "blockNumber" | "timestamp" | "index"> & {
  readonly contract: string;
  /** Unset, every subscription is offered it, and `payloadFor` decides. */
  readonly trigger?: string;
  /** Unset, its place in the list stands in, so that two of them are never taken for one. */
  readonly transactionIndex?: number;
  /** What the subscription's handler gets. Undefined if its filters leave this out. */
  payloadFor(selected: Selected<AnyTrigger>): unknown;
};

/** The items that these subscriptions get. Within a block, they keep the order of the list. */
export function itemsOf(simulated: readonly Simulated[], selection: readonly Selected[]): Item[] {
  const items = simulated.flatMap(({ contract, trigger, payloadFor, ...place }, position) =>
    selection.flatMap((selected): Item[] => {
      const { subscription } = selected;
      const isOwn =
        trigger === undefined || (subscription.contract === contract && subscription.trigger.name === trigger);
      const payload = isOwn ? payloadFor(selected) : undefined;
      return payload === undefined ? [] : [{ transactionIndex: position, ...place, subscription, payload }];
    }),
  );
  return items.sort(compareItems);
}

/** A chain that ends at `lastBlock`, and on which nothing else has happened. */
export function simulatedSource(
  simulated: readonly Simulated[],
  lastBlock: number,
  canonicalAddress: Source["canonicalAddress"],
): Source {
  const blockAt = (number: number): BlockRef => ({
    number,
    hash: String(number),
    parentHash: String(number - 1),
    timestamp: simulated.findLast(({ blockNumber }) => blockNumber <= number)?.timestamp ?? 0,
  });
  return {
    connect: async () => ({ number: lastBlock, hash: String(lastBlock), finalizedBlock: lastBlock }),
    async nextHead(_known, signal) {
      if (!signal.aborted) await once(signal, "abort");
      throw signal.reason;
    },
    read: async ({ fromBlock, toBlock, selection }) => ({
      kind: "page",
      toBlock,
      items: itemsOf(simulated, selection).filter(
        (item) => item.blockNumber >= fromBlock && item.blockNumber <= toBlock,
      ),
      blocks: [...new Set([fromBlock, toBlock])].map(blockAt),
      sizeBytes: 0,
    }),
    blocks: async (numbers) => numbers.map((number) => (number > lastBlock ? undefined : blockAt(number))),
    pace: () => ({ spanBlocks: lastBlock + 1, concurrency: 1 }),
    canonicalAddress,
    status: () => ({ waitingFor: undefined, requests: new Map(), undecodable: 0 }),
    close: async () => {},
  };
}
