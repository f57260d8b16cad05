import type { ChainStatus } from "../../runtime/model/status.js";

export type Measured = ChainStatus & {
  /** The end block, or else the head. */
  readonly targetBlock: number | undefined;
  /** From 0 to 1. */
  readonly share: number;
  readonly eventsPerSecond: number;
  readonly secondsLeft: number | undefined;
};

type Sample = { readonly time: number; readonly block: number; readonly events: number };

const WINDOW_MS = 10_000;

/** Speed and time left, from each chain's progress over the last few seconds. */
export class PaceMeter {
  readonly #samples = new Map<number, Sample[]>();

  measure(chain: ChainStatus, time: number): Measured {
    const { chainId, startBlock, endBlock, sourceBlock, progressBlock, eventsProcessed } = chain;
    const now = { time, block: progressBlock, events: eventsProcessed };
    // Samples that are ahead of the present are from before a reset or a rollback.
    const recent = (this.#samples.get(chainId) ?? []).filter(
      (old) => time - old.time <= WINDOW_MS && old.block <= now.block,
    );
    this.#samples.set(chainId, [...recent, now]);

    const [first = now] = recent;
    const perSecond = (amount: number): number => (time > first.time ? (amount * 1000) / (time - first.time) : 0);
    const blocksPerSecond = perSecond(now.block - first.block);
    const targetBlock = endBlock ?? sourceBlock;
    const [done, left] = [progressBlock - startBlock + 1, Math.max(0, (targetBlock ?? Infinity) - progressBlock)];
    return {
      ...chain,
      targetBlock,
      share: left === 0 ? 1 : done / (done + left),
      eventsPerSecond: Math.max(0, perSecond(now.events - first.events)),
      secondsLeft: blocksPerSecond > 0 && left < Infinity ? left / blocksPerSecond : undefined,
    };
  }
}
