import type { Source } from "../../sources/source.js";
import type { KnownBlock } from "../../store/store.js";

export type Comparison =
  | { readonly kind: "same" }
  /** The node's head is below our last block, and agrees with us as far as can be seen. */
  | { readonly kind: "shorter"; readonly ancestor: number | undefined }
  /** `ancestor` is the last block that both have. */
  | { readonly kind: "forked"; readonly ancestor: number }
  /** A block that was taken as final has been replaced. */
  | { readonly kind: "forked-below-window"; readonly block: number };

const GROWTH = 8;

/** Compares the known blocks with the node's chain, from the top down, in ever larger steps. */
export async function compareWithChain(
  source: Source,
  known: readonly KnownBlock[],
  { headBlock, settledBlock }: { headBlock: number; settledBlock: number },
  signal: AbortSignal,
): Promise<Comparison> {
  const remaining = known.filter(({ number }) => number <= headBlock).reverse();
  const isShorter = remaining.length < known.length;
  if (remaining.length === 0) return isShorter ? { kind: "shorter", ancestor: undefined } : { kind: "same" };
  const top = remaining[0];
  for (let step = 1; remaining.length > 0; step *= GROWTH) {
    const ours = remaining.splice(0, step);
    const theirs = await source.blocks(
      ours.map(({ number }) => number),
      signal,
    );
    for (const [i, block] of ours.entries()) {
      if (theirs[i]?.hash === block.hash) {
        if (block !== top) return { kind: "forked", ancestor: block.number };
        return isShorter ? { kind: "shorter", ancestor: block.number } : { kind: "same" };
      }
      if (block.number <= settledBlock) return { kind: "forked-below-window", block: block.number };
    }
  }
  return { kind: "forked", ancestor: settledBlock };
}
