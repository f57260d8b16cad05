import fc from "fast-check";
import { findPeriodStarts } from "./period-starts.js";

type Block = { number: number; timestamp: number };

async function find(chain: (Block | undefined)[], fromBlock: number, toBlock: number, seconds: number) {
  const rounds: number[][] = [];
  const starts = await findPeriodStarts({ fromBlock, toBlock }, seconds, async (numbers) => {
    rounds.push(numbers);
    return numbers.flatMap((number) => chain[number] ?? []);
  });
  return { starts: starts.map(({ number }) => number), rounds };
}

test("it finds what a look at every block finds, at any pace and with heights that have no block", async () => {
  const step = fc.oneof(fc.constant(null), fc.nat(3), fc.nat(3), fc.nat(20), fc.nat(2_000));
  const steps = fc.array(step, { maxLength: 300, size: "max" });
  await fc.assert(
    fc.asyncProperty(steps, fc.nat(), fc.nat(), fc.constantFrom(1, 7, 60, 3_600), async (steps, a, b, seconds) => {
      let timestamp = 0;
      const chain = [5, ...steps].map((by, number) =>
        by === null ? undefined : { number, timestamp: (timestamp += by) },
      );
      const [fromBlock, toBlock] = [a % chain.length, b % chain.length].sort((x, y) => x - y) as [number, number];
      const period = (block?: Block) => block && Math.floor(block.timestamp / seconds);
      const expected = chain
        .filter((block) => block !== undefined)
        .filter((block, i, all) => period(block) !== period(all[i - 1]))
        .map(({ number }) => number)
        .filter((number) => number >= fromBlock && number <= toBlock);
      const { starts, rounds } = await find(chain, fromBlock, toBlock, seconds);
      expect(starts).toEqual(expected);
      expect(new Set(rounds.flat()).size).toBe(rounds.flat().length);
    }),
    { seed: 7, numRuns: 300 },
  );
});

test("an hour of 12 s blocks costs a few headers, also where the first block has the time 0", async () => {
  const chain = Array.from({ length: 30_000 }, (_, number) => ({ number, timestamp: number && 1.7e9 + 12 * number }));
  const later = await find(chain, 15_000, 29_999, 3_600);
  expect([later.starts.length, later.rounds.flat().length]).toEqual([50, 103]);
  const all = await find(chain, 0, 29_999, 3_600);
  expect(all.starts).toHaveLength(102);
  expect(all.rounds.flat().length).toBeLessThan(300);
});
