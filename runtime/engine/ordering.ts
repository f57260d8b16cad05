import type { ChainRun } from "./chain-run.js";
import type { BlockItems } from "./feed/block-queue.js";

/** A place in the order of all chains' blocks. */
export type Moment = { readonly timestamp: number; readonly chainId: number };

export function isBefore(a: Moment, b: Moment): boolean {
  return a.timestamp < b.timestamp || (a.timestamp === b.timestamp && a.chainId < b.chainId);
}

export type ChainBlock = { readonly chain: ChainRun; readonly block: BlockItems };

/** Decides whose block comes next. */
export type Ordering = {
  /** Takes whole blocks from the chains' queues until they have this many items, or no more may go. */
  take(size: number): ChainBlock[];
};

/** Each chain in turn gets the first pick, so that none waits for another. */
export function unordered(chains: readonly ChainRun[]): Ordering {
  let turn = 0;
  return {
    take(size) {
      const first = turn++ % chains.length;
      const rotated = [...chains.slice(first), ...chains.slice(0, first)];
      return takeWhile(size, () => rotated.find((chain) => chain.feed.state.queue.peek() !== undefined));
    },
  };
}

/** By timestamp, then chain id. A block waits until no other chain can still have one before it. */
export function ordered(chains: readonly ChainRun[]): Ordering {
  return { take: (size) => takeWhile(size, () => earliest(chains)?.chain) };
}

/** The chain whose next block, fetched or not, may be the first of all, and the moment before which it cannot lie. */
export function earliest(chains: readonly ChainRun[]): (Moment & { readonly chain: ChainRun }) | undefined {
  let first: (Moment & { chain: ChainRun }) | undefined;
  for (const chain of chains) {
    const { queue, fetchedTimestamp, hasFetchedAll } = chain.feed.state;
    const timestamp = queue.peek()?.timestamp ?? (hasFetchedAll ? Infinity : fetchedTimestamp);
    const next = { chain, chainId: chain.id, timestamp };
    if (first === undefined || isBefore(next, first)) first = next;
  }
  return first;
}

/** The moment before which this chain can put no further block, even by forking. */
export function settledMoment({ id, feed }: ChainRun): Moment {
  const { queue, settledTimestamp, isFinished } = feed.state;
  const settled = isFinished ? Infinity : settledTimestamp;
  return { chainId: id, timestamp: Math.min(settled, queue.peek()?.timestamp ?? Infinity) };
}

function takeWhile(size: number, next: () => ChainRun | undefined): ChainBlock[] {
  const blocks: ChainBlock[] = [];
  for (let items = 0; items < size;) {
    const chain = next();
    const block = chain?.feed.state.queue.shift();
    if (chain === undefined || block === undefined) break;
    blocks.push({ chain, block });
    items += block.items.length;
  }
  return blocks;
}
