import { deepEqual } from "node:assert/strict";
import { test } from "node:test";
import { createTestIndexer } from "envio";

const alice = "0x1111111111111111111111111111111111111111";
const bob = "0x2222222222222222222222222222222222222222";

test("a transfer is a collator's only between its joining and leaving", async () => {
  const indexer = createTestIndexer();
  await indexer.process({
    chains: {
      2004: {
        simulate: [
          { contract: "Token", event: "Transfer", params: { from: alice, to: bob, value: 1n } },
          { pallet: "ParachainStaking", event: "JoinedCollatorCandidates", params: { account: alice } },
          { contract: "Token", event: "Transfer", params: { from: alice, to: bob, value: 2n } },
          { pallet: "ParachainStaking", event: "CandidateLeft", params: { exCandidate: alice } },
          { contract: "Token", event: "Transfer", params: { from: alice, to: bob, value: 3n } },
        ],
      },
    },
  });

  const transfers = await indexer.Transfer.getAll();
  deepEqual(
    transfers.map(({ isFromCollator }) => isFromCollator),
    [false, true, false],
  );
  deepEqual(await indexer.Collator.getAll(), []);
});

test("an approve call that reverts is kept as failed", async () => {
  const indexer = createTestIndexer();
  await indexer.process({
    chains: {
      2004: {
        simulate: [
          { contract: "Token", call: "approve", sender: alice, args: { spender: bob, value: 7n }, outcome: "failed" },
        ],
      },
    },
  });

  const [{ owner, spender, value, success }] = await indexer.Approval.getAll();
  deepEqual({ owner, spender, value, success }, { owner: alice, spender: bob, value: 7n, success: false });
});
