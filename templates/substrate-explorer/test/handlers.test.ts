import { deepEqual, equal } from "node:assert/strict";
import { test } from "node:test";
import { createTestIndexer } from "envio";

const alice = "15oF4uVJwmo4TdGW7VfQxNLavjCXviqxT9S1MgbjMNHr6Sp5";
const bob = "14E5nqKAp3oAJcmzgZhUD2RcptBeUBScxKHgJKU4HPNcKVf3";
const block = { number: 25_000_000 };

test("a transfer is an event too, and belongs to its extrinsic", async () => {
  const indexer = createTestIndexer();
  const params = { from: alice, to: bob, amount: 10n ** 20n };
  await indexer.process({
    chains: { 354: { simulate: [{ pallet: "Balances", event: "Transfer", params, block, extrinsic: { index: 2 } }] } },
  });

  deepEqual(await indexer.Transfer.getAll(), [
    { id: "25000000-0", block_id: "25000000", extrinsic_id: "25000000-2", ...params },
  ]);
  deepEqual((await indexer.Event.getOrThrow("25000000-0")).params, { ...params, amount: "100000000000000000000" });
});

test("a failed extrinsic keeps its error and its fee", async () => {
  const indexer = createTestIndexer();
  const error = { pallet: "Balances", name: "InsufficientBalance", docs: "Too little." };
  const extrinsic = { index: 1, signer: alice, success: false, error, fee: 7n };
  await indexer.process({ chains: { 354: { simulate: [{ extrinsic, block }] } } });

  const row = await indexer.Extrinsic.getOrThrow("25000000-1");
  equal(row.error, "Balances.InsufficientBalance");
  equal(row.fee, 7n);
});
