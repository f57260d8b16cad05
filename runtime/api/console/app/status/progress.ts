import type { ChainStatus } from "../../../../model/status.js";

export type Span = Pick<ChainStatus, "startBlock" | "endBlock" | "sourceBlock">;

/** The block that a chain is heading for, once that is known. */
export function goalOf({ endBlock, sourceBlock }: Span): number | undefined {
  return endBlock === undefined ? sourceBlock : Math.min(endBlock, sourceBlock ?? endBlock);
}

/** How much of the way `block` is, from 0 to 1. */
export function shareAt(chain: Span, block: number): number {
  const goal = goalOf(chain);
  if (goal === undefined || block < chain.startBlock) return 0;
  return block >= goal ? 1 : (block - chain.startBlock + 1) / (goal - chain.startBlock + 1);
}

export type Phase = { readonly label: string; readonly tone: "good" | "busy" | "warning" | "idle" };

export function phaseOf(chain: ChainStatus): Phase {
  if (chain.waitingFor !== undefined) return { label: "Waiting", tone: "warning" };
  if (chain.endBlock !== undefined && chain.progressBlock >= chain.endBlock) return { label: "Finished", tone: "good" };
  if (chain.sourceBlock === undefined) return { label: "Connecting", tone: "idle" };
  return chain.isReady ? { label: "Following the head", tone: "good" } : { label: "Syncing", tone: "busy" };
}
