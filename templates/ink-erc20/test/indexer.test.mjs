import assert from "node:assert/strict";
import { after, test } from "node:test";
import { call, startChains } from "../demo/local-chains.mjs";
import { createIndexer } from "../demo/local-indexer.mjs";
import { tokenOn } from "../demo/story.mjs";

const chains = await startChains();
const [chain] = chains;
const [alice, bob, carol] = ["alice", "bob", "carol"].map((name) => chain.account(name));
const { transfer, approve } = tokenOn(chain);

chain.addBlock({ extrinsics: [transfer(alice, bob, 30n)] });
// The batch succeeds although its second call fails.
const [first, second] = [approve(alice, bob, 7n), approve(alice, carol, 8n)];
const interrupted = { index: 1, error: chain.error("Contracts.ContractReverted") };
const events = [
  ...first.events,
  { name: "Utility.ItemCompleted" },
  { name: "Utility.BatchInterrupted", params: interrupted },
];
chain.addBlock({
  extrinsics: [{ signer: alice, call: call("Utility.batch", { calls: [first.call, second.call] }), events }],
});

const indexer = await createIndexer(chains);
after(() => Promise.all([indexer, chain].map((part) => part.stop())));
await indexer.start({ quiet: true });

test("a transfer comes from its event", async () => {
  const { Transfer } = await indexer.query("{ Transfer { contract from to value } }");
  assert.deepEqual(Transfer, [{ contract: chain.contract.address, from: alice, to: bob, value: "30" }]);
});

test("of a batch's approvals, only the one that succeeded counts", async () => {
  const { Approval } = await indexer.query("{ Approval { owner spender value } }");
  assert.deepEqual(Approval, [{ owner: alice, spender: bob, value: "7" }]);
});
