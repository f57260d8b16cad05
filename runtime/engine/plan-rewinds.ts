import type { ChainProgress, Checkpoint } from "../store/store.js";
import type { ChainRun } from "./chain-run.js";

export type Rewind = { readonly chain: ChainRun; readonly progress: ChainProgress };

/** Where each chain stands once these checkpoints are undone. Chains that stay where they are are left out. */
export function planRewinds(
  chains: readonly ChainRun[],
  undone: readonly Checkpoint[],
  fork: { readonly chain: ChainRun; readonly ancestor: number } | undefined,
): Rewind[] {
  return chains.flatMap((chain) => {
    const first = undone.find(({ chainId }) => chainId === chain.id);
    if (first === undefined && fork?.chain !== chain) return [];
    const block = Math.min(
      chain.position,
      (first?.fromBlock ?? Infinity) - 1,
      fork?.chain === chain ? fork.ancestor : Infinity,
    );
    return [{ chain, progress: chain.progressAt(block, first?.eventsBefore ?? chain.eventsProcessed) }];
  });
}
