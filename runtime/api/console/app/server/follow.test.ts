import { afterEach, beforeEach, expect, jest, test } from "@jest/globals";
import { follow, pacer, sleep } from "./follow.js";

beforeEach(() => void jest.useFakeTimers());
afterEach(() => void jest.useRealTimers());

/** How many reads start in ten minutes of a fake clock. */
async function countReads({ costMs = 10, isChanging = true, settles = true }) {
  const controller = new AbortController();
  const changes = { revision: 0, after: () => sleep(isChanging ? 1 : 1e9, controller.signal) };
  let reads = 0;
  const read = () => {
    reads++;
    return sleep(costMs, controller.signal).then(() => settles);
  };
  const done = follow(read, changes, { minRestMs: 1_000, restFactor: 50 }, controller.signal);
  await jest.advanceTimersByTimeAsync(600_000);
  controller.abort();
  await done;
  return reads;
}

test("a cheap read follows constant changes about once a second", async () => {
  expect(await countReads({ costMs: 10 })).toBe(594);
});

test("a costly read takes a fiftieth of the time", async () => {
  expect(await countReads({ costMs: 2_000 })).toBe(7);
});

test("one slow read earns no long rest, but two in a row do", () => {
  const restMs = pacer({ minRestMs: 1_000, restFactor: 50 });
  expect([3_000, 10, 3_000, 2_000, 10].map(restMs)).toEqual([1_000, 1_000, 1_000, 100_000, 1_000]);
});

test("nothing is read again while nothing changes, unless the read failed", async () => {
  expect(await countReads({ isChanging: false })).toBe(1);
  expect(await countReads({ isChanging: false, settles: false })).toBe(595);
});
