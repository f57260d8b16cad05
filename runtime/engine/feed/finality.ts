import type { Chain } from "../../model/project.js";
import type { Head } from "../../sources/source.js";

/** For a node that names no finalized block, or says that its head is one, as many that do fork say. */
const DEFAULT_REORG_DEPTH = 200;
/** Where finality has stalled, or a node reports block 0 for ever, this bounds the undo data. */
const MAX_REORG_DEPTH = 20_000;

/** The last block that is taken never to be replaced. */
export function finalBlockOf({ reorgDepth }: Pick<Chain, "reorgDepth">, head: Head): number {
  if (reorgDepth !== undefined) return head.number - reorgDepth;
  if (head.finalizedBlock === undefined || head.finalizedBlock >= head.number) return head.number - DEFAULT_REORG_DEPTH;
  return Math.max(head.finalizedBlock, head.number - MAX_REORG_DEPTH);
}
