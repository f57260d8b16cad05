import assert from "node:assert/strict";
import { after, test } from "node:test";
import { startChains } from "../demo/local-chains.mjs";
import { createIndexer } from "../demo/local-indexer.mjs";
import { ACCOUNTS, acknowledge, delegate, ibcTransfer, send, signed, VALIDATORS } from "../demo/messages.cjs";

const [alice, bob] = ACCOUNTS;
const [chain] = await startChains();
chain.add({ transactions: [signed(alice, [send(alice, bob, 40), delegate(alice, VALIDATORS[0], 25)])] });
chain.add({ transactions: [{ ...signed(alice, [send(alice, bob, 999)]), code: 5 }] });
chain.add({ transactions: [signed(bob, [ibcTransfer(bob, 10, 1), ibcTransfer(bob, 20, 2)])] });
chain.add({ transactions: [signed(bob, [acknowledge(bob, 1), acknowledge(bob, 2, "out of funds")])] });

const indexer = await createIndexer([chain]);
after(() => Promise.all([indexer.stop(), chain.stop()]));
await indexer.start({ quiet: true });

test("a failed transaction pays its fee and sends nothing", async () => {
  const where = `{ sender: { _eq: "${alice}" } }`;
  const { Transfer } = await indexer.query(`{ Transfer(where: ${where}, order_by: { amount: asc }) { amount } }`);
  assert.deepEqual(Transfer, [{ amount: "40" }, { amount: "500" }, { amount: "500" }]);
});

test("a delegation is stake", async () => {
  const { Stake } = await indexer.query("{ Stake { delegator netAmount changes { amount } } }");
  assert.deepEqual(Stake, [{ delegator: alice, netAmount: "25", changes: [{ amount: "25" }] }]);
});

test("each IBC transfer gets its own acknowledgement", async () => {
  const { IbcTransfer } = await indexer.query("{ IbcTransfer(order_by: { id: asc }) { amount status } }");
  assert.deepEqual(IbcTransfer, [
    { amount: "10", status: "ACKNOWLEDGED" },
    { amount: "20", status: "FAILED" },
  ]);
});
