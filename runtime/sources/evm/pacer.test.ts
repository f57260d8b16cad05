import { Pacer } from "./pacer.js";

const RANGE = { fromBlock: 0, toBlock: 999 };

/** The span after reads of one range that gave so many logs each. */
function spanAfter(...reads: number[]): number {
  const pacer = new Pacer();
  for (const logs of reads) pacer.observe(RANGE, logs, logs);
  return pacer.pace({ logCap: Infinity, advisedSpan: Infinity }, 8).spanBlocks;
}

test("a range that is read again for new addresses can shorten the pages, and never lengthens them", () => {
  expect(spanAfter(10)).toBe(8_000);
  expect(spanAfter(10, 60_000)).toBe(100);
  expect(spanAfter(60_000, 10)).toBe(100);
});
