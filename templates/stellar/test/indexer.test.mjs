import assert from "node:assert/strict";
import { after, test } from "node:test";
import { startChains } from "../demo/local-chains.mjs";
import { createIndexer } from "../demo/local-indexer.mjs";
import { account, contract, payment, transfer } from "../demo/synthetic-ledgers.cjs";

const chains = await startChains();
const [chain] = chains;
const [alice, bob] = [account("alice"), account("bob")];

chain.close([{ source: alice, operations: [payment(alice, bob, 30n)], feeAccount: bob }]);
chain.close([{ source: bob, operations: [payment(bob, alice, 99n)], failed: true }]);
chain.close([{ source: bob, operations: [transfer(contract("token"), bob, alice, 2n ** 100n)] }]);

const indexer = await createIndexer(chains);
after(() => Promise.all([indexer, ...chains].map((part) => part.stop())));
await indexer.start({ quiet: true });

test("a payment has a credit and a debit, and one that failed leaves no rows", async () => {
  const rows = await indexer.query(
    "{ Payment { from_id to_id amount } Credit { account_id amount } Debit { account_id amount } }",
  );
  assert.deepEqual(rows, {
    Payment: [{ from_id: alice, to_id: bob, amount: "30" }],
    Credit: [{ account_id: bob, amount: "30" }],
    Debit: [{ account_id: alice, amount: "30" }],
  });
});

test("a transfer keeps every digit of its value", async () => {
  const { Transfer } = await indexer.query("{ Transfer { contract from { id } value } }");
  assert.deepEqual(Transfer, [{ contract: contract("token"), from: { id: bob }, value: String(2n ** 100n) }]);
});
