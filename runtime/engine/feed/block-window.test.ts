import { BlockWindow } from "./block-window.js";

test("of whole blocks it keeps the hashes, and of final ones only the last", () => {
  const window = new BlockWindow([]);
  const known = [1, 2, 3].map((number) => ({ number, hash: `0x${number}`, timestamp: number }));
  window.add(known.map((block) => ({ ...block, parentHash: "0x", transactions: ["0x1"] })));
  window.prune(2);
  expect(window.blocks).toEqual(known.slice(1));
});
