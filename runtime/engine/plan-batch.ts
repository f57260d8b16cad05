import type { Item } from "../model/item.js";
import type { Checkpoint } from "../store/store.js";
import type { ChainRun } from "./chain-run.js";
import type { Applied, CheckpointLog } from "./checkpoint-log.js";
import type { ChainBlock } from "./ordering.js";

/** One item, and the checkpoint that its writes go to if its block may have to be undone. */
export type Step = { readonly chain: ChainRun; readonly item: Item; readonly sequence: number | undefined };

export type Plan = { readonly steps: readonly Step[]; readonly checkpoints: readonly Checkpoint[] };

export function planBatch(
  blocks: readonly ChainBlock[],
  log: CheckpointLog,
  isAtRisk: (applied: Applied) => boolean,
): Plan {
  const steps: Step[] = [];
  const checkpoints: Checkpoint[] = [];
  const counts = new Map<ChainRun, number>();
  for (const { chain, block } of blocks) {
    const applied = { chainId: chain.id, toBlock: block.number, timestamp: block.timestamp };
    const eventsBefore = counts.get(chain) ?? chain.eventsProcessed;
    counts.set(chain, eventsBefore + block.events.length);
    const last = checkpoints.at(-1);
    if (last?.chainId === chain.id && block.number <= chain.feed.state.settledBlock) {
      // Final blocks are undone only along with another chain's. Sharing a checkpoint keeps their backfill fast.
      checkpoints[checkpoints.length - 1] = { ...last, ...applied };
    } else if (last !== undefined || !log.isEmpty || isAtRisk(applied)) {
      checkpoints.push({
        ...applied,
        sequence: log.nextSequence + checkpoints.length,
        fromBlock: block.number,
        eventsBefore,
      });
    }
    const sequence = checkpoints.at(-1)?.sequence;
    for (const item of block.items) steps.push({ chain, item, sequence });
  }
  return { steps, checkpoints };
}
