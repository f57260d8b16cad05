import assert from "node:assert/strict";
import { after, test } from "node:test";
import { startChains } from "../demo/local-chains.mjs";
import { createIndexer } from "../demo/local-indexer.mjs";

const chains = await startChains("Token");
const [token] = chains;
const [alice, bob, carol] = token.accounts;

await token.write("mint", [alice, 100n]);
await token.write("transfer", [bob, 30n], alice);
await token.write("transfer", [bob, 5n], bob);
await token.write("burn", [10n], bob);
await token.write("approve", [bob, 7n], carol);
await token.write("approve", [bob, 8n], carol);
await token.write("trade", [300n]);

const indexer = await createIndexer(chains);
after(() => Promise.all([indexer, ...chains].map((part) => part.stop())));
await indexer.start({ quiet: true });

test("every balance equals the token's balanceOf", async () => {
  const { Account } = await indexer.query("{ Account { id balance } }");
  assert.ok(Account.length > 50);
  for (const { id, balance } of Account) assert.equal(BigInt(balance), await token.read("balanceOf", [id]), id);
});

test("a mint has no sender and a burn has no receiver", async () => {
  const { Transfer } = await indexer.query(
    "{ Transfer(order_by: { blockNumber: asc }, limit: 4) { from { id } to { id } value } }",
  );
  assert.deepEqual(Transfer, [
    { from: null, to: { id: alice }, value: "100" },
    { from: { id: alice }, to: { id: bob }, value: "30" },
    { from: { id: bob }, to: { id: bob }, value: "5" },
    { from: { id: bob }, to: null, value: "10" },
  ]);
});

test("an approval replaces the one before, and its owner needs no tokens", async () => {
  const { Approval } = await indexer.query("{ Approval { owner { id balance } spender value } }");
  assert.deepEqual(Approval, [{ owner: { id: carol, balance: "0" }, spender: bob, value: "8" }]);
});
