import { finalBlockOf } from "./finality.js";

test.each([
  ["the configured depth beats the node", 5, 99_000, 99_995],
  ["a depth of 0 makes the head final", 0, undefined, 100_000],
  ["the node's finalized block", undefined, 99_936, 99_936],
  ["thousands of fast blocks", undefined, 95_000, 95_000],
  ["a node with no finalized block", undefined, undefined, 99_800],
  ["a node that calls its head final", undefined, 100_000, 99_800],
  ["finality that has stalled", undefined, 0, 80_000],
])("the final block: %s", (_, reorgDepth, finalizedBlock, expected) => {
  expect(finalBlockOf({ reorgDepth }, { number: 100_000, hash: "", finalizedBlock })).toBe(expected);
});
