import type { BlockRange, BlockRef } from "../../model/item.js";
import { type Draft, lengthOf } from "./piece.js";

/** A page as the cache keeps it. */
export type DraftPage = BlockRange & { readonly blocks: readonly BlockRef[]; readonly drafts: readonly Draft[] };

const MAX_BYTES = 32 * 2 ** 20;
const BLOCK_BYTES = 300;

const weightOf = ({ blocks, drafts }: DraftPage): number => BLOCK_BYTES * blocks.length + lengthOf(drafts);

/** Pages that were read above the final block. They wait in memory until later pages show that they have stayed. */
export class Tail {
  #pages: DraftPage[] = [];
  #bytes = 0;
  #blocks = new Map<string, { readonly block: BlockRef; isFinal: boolean }>();
  #finalBlock = -1;

  get isFull(): boolean {
    return this.#bytes > MAX_BYTES;
  }

  add(page: DraftPage): void {
    this.#pages.push(page);
    this.#bytes += weightOf(page);
    for (const block of page.blocks) {
      if (!this.#blocks.has(block.hash)) this.#blocks.set(block.hash, { block, isFinal: false });
    }
  }

  /** The node had this block when all up to `finalBlock` was final. So those of its ancestors are there to stay. */
  confirm(hash: string, finalBlock: number): void {
    for (
      let known = this.#blocks.get(hash);
      known?.isFinal === false;
      known = this.#blocks.get(known.block.parentHash)
    ) {
      if (known.block.number > finalBlock) continue;
      known.isFinal = true;
      this.#finalBlock = Math.max(this.#finalBlock, known.block.number);
    }
  }

  /** Hands over the pages that are final, and forgets those of lost forks. With `parts`, also the final start of one. */
  takeFinal({ parts }: { parts: boolean }): DraftPage[] {
    const final: DraftPage[] = [];
    const waiting: DraftPage[] = [];
    for (const page of this.#pages) {
      if (!parts && page.toBlock > this.#finalBlock) {
        waiting.push(page);
        continue;
      }
      const blocks = page.blocks.filter(({ hash }) => this.#blocks.get(hash)?.isFinal);
      // Heights without a block at its end are left out: no hash shows that they stayed empty.
      const toBlock = blocks.at(-1)?.number;
      if (toBlock !== undefined) final.push(cut({ ...page, blocks }, toBlock));
    }
    this.#keep(waiting);
    return final;
  }

  #keep(pages: DraftPage[]): void {
    this.#bytes = pages.reduce((sum, page) => sum + weightOf(page), 0);
    // Where finality is too far behind, the oldest pages go, and are fetched once more by a later run.
    let dropped = 0;
    for (const page of pages) {
      if (this.#bytes <= 0.75 * MAX_BYTES) break;
      this.#bytes -= weightOf(page);
      dropped++;
    }
    this.#pages = pages.slice(dropped);
    const lowest = this.#pages.reduce((low, { fromBlock }) => Math.min(low, fromBlock), Infinity);
    this.#blocks = new Map([...this.#blocks].filter(([, { block }]) => block.number >= lowest));
  }
}

function cut(page: DraftPage, toBlock: number): DraftPage {
  if (toBlock === page.toBlock) return page;
  const drafts = page.drafts.filter(({ askedFrom }) => askedFrom <= toBlock);
  return { ...page, toBlock, drafts: drafts.map((draft) => ({ ...draft, toBlock, isCut: true })) };
}
