import assert from "node:assert/strict";
import { after, test } from "node:test";
import { startChains } from "../demo/local-chains.mjs";
import { createIndexer } from "../demo/local-indexer.mjs";
import { actionsOn } from "../demo/story.mjs";

const chains = await startChains();
const [chain] = chains;
const [alice, bob] = ["alice", "bob"].map((name) => chain.account(name, 20));
const { transfer, approve, join, leave } = actionsOn(chain);

chain.addBlock({
  extrinsics: [transfer(alice, bob, 1n), join(alice, 500n), transfer(alice, bob, 2n), join(bob, 600n)],
});
chain.addBlock({ extrinsics: [leave(alice), approve(alice, bob, 7n), approve(alice, bob, 8n, true)] });

const indexer = await createIndexer(chains);
after(() => Promise.all([indexer, chain].map((part) => part.stop())));
await indexer.start({ quiet: true });

test("logs and pallet events of one block are handled in their order", async () => {
  const { Transfer, Collator } = await indexer.query(
    "{ Transfer(order_by: { value: asc }) { from to isFromCollator } Collator { id bond } }",
  );
  assert.deepEqual(Transfer, [
    { from: alice, to: bob, isFromCollator: false },
    { from: alice, to: bob, isFromCollator: true },
  ]);
  assert.deepEqual(Collator, [{ id: bob, bond: "600" }]);
});

test("a reverted transaction has failed, although its extrinsic has not", async () => {
  const { Approval } = await indexer.query("{ Approval(order_by: { value: asc }) { owner value success } }");
  assert.deepEqual(Approval, [
    { owner: alice, value: "7", success: true },
    { owner: alice, value: "8", success: false },
  ]);
});
