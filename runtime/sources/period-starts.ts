import type { BlockRange, BlockRef } from "../model/item.js";

type Timed = Pick<BlockRef, "number" | "timestamp">;

/** The blocks at these ascending heights, less the heights that have none. */
export type LoadBlocks<Block> = (numbers: number[]) => Promise<readonly Block[]>;

/** Between two blocks this close, every height is asked for at once. */
const SMALL_GAP = 8;
/** Guessing pays where periods are at least this many blocks long. */
const BLOCKS_PER_GUESS = 4;

/**
 * The blocks of the range that are the first of their period: whose parent's time lies in an earlier multiple of
 * `seconds` since 1970. Block 0 is one. That depends on the chain alone, not on where a range or a run began.
 * Times never go back along a chain, so a few blocks for each period are enough to find them.
 */
export async function findPeriodStarts<Block extends Timed>(
  { fromBlock, toBlock }: BlockRange,
  seconds: number,
  load: LoadBlocks<Block>,
): Promise<Block[]> {
  const tried = new Set<number>();
  let known: Block[] = [];
  const learn = async (numbers: readonly number[]): Promise<void> => {
    const heights = [...new Set(numbers)].filter((number) => !tried.has(number)).sort((a, b) => a - b);
    for (const number of heights) tried.add(number);
    known = [...known, ...(await load(heights))].sort((a, b) => a.number - b.number);
  };
  const periodOf = ({ timestamp }: Timed): number => Math.floor(timestamp / seconds);

  await learn([Math.max(0, fromBlock - 1), fromBlock, toBlock]);
  for (let low = fromBlock - 2; low >= 0 && (known[0]?.number ?? Infinity) >= fromBlock; low--) await learn([low]);
  for (let high = toBlock - 1; high > (known.at(-1)?.number ?? toBlock); high--) await learn([high]);

  for (let round = 0; ; round++) {
    const gaps = known.flatMap((high, i) => {
      const low = known[i - 1];
      return low !== undefined && periodOf(low) < periodOf(high) ? [{ low, high }] : [];
    });
    const probes = gaps.flatMap(({ low, high }) =>
      guesses(low, high, seconds, round).flatMap((guess) => nearestUntried(guess, low, high, tried) ?? []),
    );
    if (probes.length === 0) {
      const genesis = fromBlock === 0 ? known.slice(0, 1) : [];
      return [...genesis, ...gaps.map(({ high }) => high)];
    }
    await learn(probes);
  }
}

/** Where periods would begin if the blocks between these two came at an even pace. */
function guesses(low: Timed, high: Timed, seconds: number, round: number): number[] {
  const span = high.number - low.number;
  if (span <= SMALL_GAP) return Array.from({ length: span - 1 }, (_, i) => low.number + 1 + i);
  const middle = low.number + Math.floor(span / 2);
  const first = Math.floor(low.timestamp / seconds) + 1;
  const count = Math.floor(high.timestamp / seconds) - first + 1;
  if (count * BLOCKS_PER_GUESS > span) return [middle];
  const pairs = Array.from({ length: count }, (_, i) => {
    const share = ((first + i) * seconds - low.timestamp) / (high.timestamp - low.timestamp);
    const guess = low.number + Math.ceil(share * span);
    return [guess - 1, guess];
  });
  // The pace may be anything but even. Halving as well bounds the number of rounds.
  return round < 2 ? pairs.flat() : [...pairs.flat(), middle];
}

function nearestUntried(guess: number, low: Timed, high: Timed, tried: ReadonlySet<number>): number | undefined {
  const start = Math.min(Math.max(guess, low.number + 1), high.number - 1);
  for (let number = start; number < high.number; number++) if (!tried.has(number)) return number;
  for (let number = start; number > low.number; number--) if (!tried.has(number)) return number;
  return undefined;
}
