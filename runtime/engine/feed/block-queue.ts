import type { Item } from "../../model/item.js";
import type { Page } from "../../sources/source.js";

/** The items of one block. Progress is counted in whole blocks, so these are committed together. */
export type BlockItems = {
  readonly number: number;
  readonly timestamp: number;
  readonly items: Item[];
  /** The items without the repeats of an event that has several handlers. */
  readonly events: Item[];
};

type QueuedPage = { readonly blocks: BlockItems[]; readonly sizeBytes: number };

/** Complete, checked blocks that wait for their handlers. */
export class BlockQueue {
  /** Each page has its blocks in reverse, the next one last. */
  #pages: QueuedPage[] = [];
  #itemCount = 0;

  get itemCount(): number {
    return this.#itemCount;
  }

  get sizeBytes(): number {
    return this.#pages.reduce((sum, page) => sum + page.sizeBytes, 0);
  }

  push({ items, sizeBytes }: Page): void {
    const blocks: BlockItems[] = [];
    let block: BlockItems | undefined;
    for (const item of items) {
      if (block?.number !== item.blockNumber) {
        blocks.push((block = { number: item.blockNumber, timestamp: item.timestamp, items: [], events: [] }));
      }
      if (!isRepeat(item, block.events)) block.events.push(item);
      block.items.push(item);
    }
    this.#itemCount += items.length;
    if (blocks.length > 0) this.#pages.push({ blocks: blocks.reverse(), sizeBytes });
  }

  peek(): BlockItems | undefined {
    return this.#pages[0]?.blocks.at(-1);
  }

  shift(): BlockItems | undefined {
    const block = this.#pages[0]?.blocks.pop();
    if (this.#pages[0]?.blocks.length === 0) this.#pages.shift();
    this.#itemCount -= block?.items.length ?? 0;
    return block;
  }

  clear(): void {
    this.#pages = [];
    this.#itemCount = 0;
  }
}

function isRepeat({ subscription, transactionIndex, index }: Item, events: readonly Item[]): boolean {
  for (let i = events.length - 1; i >= 0; i--) {
    const other = events[i];
    if (other?.index !== index || other.transactionIndex !== transactionIndex) return false;
    if (other.subscription.trigger === subscription.trigger) return true;
  }
  return false;
}
