import { deepEqual } from "node:assert/strict";
import { test } from "node:test";
import { createTestIndexer } from "envio";

const alice = "ajYMsCKsEAhEvHpeA4XqsfiA9v1CdzZPrCfS6pEfeGHW9j8";
const bob = "ZAP5o2BjWAo5uoKDE6b6Xkk4Ju7k6bDu24LNjgZbfM3iyiR";

test("a mint has no sender", async () => {
  const indexer = createTestIndexer();
  await indexer.process({
    chains: { 2006: { simulate: [{ contract: "Token", event: "Transfer", params: { to: alice, value: 5n } }] } },
  });

  const [{ from, to, value }] = await indexer.Transfer.getAll();
  deepEqual({ from, to, value }, { from: undefined, to: alice, value: 5n });
});

test("an approval replaces the one before, unless its call fails", async () => {
  const indexer = createTestIndexer();
  await indexer.process({
    chains: {
      2006: {
        simulate: [
          { contract: "Token", call: "approve", sender: alice, args: { spender: bob, value: 1n } },
          { contract: "Token", call: "approve", sender: alice, args: { spender: bob, value: 2n } },
          { contract: "Token", call: "approve", sender: alice, args: { spender: bob, value: 3n }, outcome: "failed" },
        ],
      },
    },
  });

  const approvals = await indexer.Approval.getAll();
  deepEqual(
    approvals.map(({ owner, spender, value }) => ({ owner, spender, value })),
    [{ owner: alice, spender: bob, value: 2n }],
  );
});
