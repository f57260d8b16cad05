import type { ChainStatus } from "../../runtime/model/status.js";
import { progressParts } from "./describe-progress.js";
import { PaceMeter } from "./pace-meter.js";

const chain = (fields: Partial<ChainStatus>): ChainStatus => ({
  chainId: 1,
  startBlock: 1001,
  endBlock: undefined,
  progressBlock: 1000,
  bufferBlock: 1000,
  sourceBlock: 101_000,
  eventsProcessed: 0,
  addresses: 1,
  isReady: false,
  waitingFor: undefined,
  ...fields,
});

/** The line after these statuses, two seconds apart. */
function lineAfter(...statuses: Partial<ChainStatus>[]): string {
  const meter = new PaceMeter();
  return progressParts(statuses.map((fields, i) => meter.measure(chain(fields), 2000 * i)).at(-1)!).join(", ");
}

test("share, speed and time left count from the start block", () => {
  expect(lineAfter({}, { progressBlock: 2000, eventsProcessed: 5000 })).toBe(
    "block 2,000 of 101,000, 1%, 5,000 events, 2,500 events/s, 3 min left",
  );
});

test("a reset gives no negative speed", () => {
  expect(lineAfter({ progressBlock: 9000, eventsProcessed: 900 }, {})).toBe(
    "block 1,000 of 101,000, 0%, 0 events, 0 events/s, time left unknown",
  );
});

test("the end block, where there is one, is the goal", () => {
  expect(lineAfter({ endBlock: 2000, progressBlock: 2000, eventsProcessed: 1, isReady: true })).toBe(
    "block 2,000 of 2,000, 100%, 1 event, 0 events/s, done",
  );
});

test("a chain that waits is not said to follow the head", () => {
  const atHead = { progressBlock: 101_000, isReady: true };
  expect(lineAfter(atHead)).toMatch(/, following the head$/);
  expect(lineAfter({ ...atHead, waitingFor: "The node is down." })).toMatch(/, stalled$/);
});

test("before the node has answered there is no goal", () => {
  expect(lineAfter({ sourceBlock: undefined })).toBe("connecting");
});
