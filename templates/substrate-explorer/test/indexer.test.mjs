import assert from "node:assert/strict";
import { after, test } from "node:test";
import { startChains } from "../demo/local-chains.mjs";
import { createIndexer } from "../demo/local-indexer.mjs";
import { transfer } from "../demo/story.mjs";

const chains = await startChains();
const [chain] = chains;
const [alice, bob] = [chain.account("alice"), chain.account("bob")];

chain.addBlock({ extrinsics: [transfer(alice, bob, 30n)] });
chain.addBlock({ extrinsics: [{ ...transfer(bob, alice, 31n), events: [], error: "Balances.InsufficientBalance" }] });

const indexer = await createIndexer(chains);
after(() => Promise.all([indexer, chain].map((part) => part.stop())));
await indexer.start({ quiet: true });

test("one query finds an extrinsic by its hash, with its outcome, fee and events", async () => {
  const [{ hash }] = (await indexer.query(`{ Extrinsic(where: { signer: { _eq: "${bob}" } }) { hash } }`)).Extrinsic;
  const { Extrinsic } = await indexer.query(`{
    Extrinsic(where: { hash: { _eq: "${hash}" } }) {
      block { number } success error fee events(order_by: { index: asc }) { name }
    }
  }`);
  assert.deepEqual(Extrinsic, [
    {
      block: { number: await chain.head() },
      success: false,
      error: "Balances.InsufficientBalance",
      fee: "160000000",
      events: [{ name: "TransactionFeePaid" }, { name: "ExtrinsicFailed" }],
    },
  ]);
});

test("only the transfer that happened is one", async () => {
  const { Transfer } = await indexer.query("{ Transfer { from to amount extrinsic { call } } }");
  assert.deepEqual(Transfer, [{ from: alice, to: bob, amount: "30", extrinsic: { call: "transfer_keep_alive" } }]);
});
