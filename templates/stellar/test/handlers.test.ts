import { deepEqual, equal } from "node:assert/strict";
import { test } from "node:test";
import { createTestIndexer } from "envio";

const alice = "GAAZI4TCR3TY5OJHCTJC2A4QSY6CJWJH5IAJTGKIN2ER7LBNVKOCCWN7";
const bob = "GAIH3ULLFQ4DGSECF2AR555KZ4KNDGEKN4AFI4SU2M7B43MGK3QJZNSR";

test("a payment is stored, and its accounts remember when they were first seen", async () => {
  const indexer = createTestIndexer();
  const paid = { from: alice, to: bob, asset: "native", amount: 30n };
  await indexer.process({
    chains: {
      148: {
        simulate: [
          { ledger: { sequence: 5 }, operation: { type: "payment", id: "1", ...paid } },
          { ledger: { sequence: 8 }, effect: { type: "account_debited", account: bob, asset: "native", amount: 4n } },
        ],
      },
    },
  });

  equal((await indexer.Payment.getOrThrow("1")).amount, 30n);
  deepEqual(await indexer.Account.get(bob), { id: bob, firstSeenLedger: 5, lastSeenLedger: 8 });
  equal((await indexer.Debit.getAll()).length, 1);
});

test("a transfer counts in both of its formats, but not when a payment emits it", async () => {
  const indexer = createTestIndexer();
  const topics = ["transfer", alice, bob];
  await indexer.process({
    chains: {
      148: {
        simulate: [
          { event: { topics, value: 1n } },
          { event: { topics, value: { amount: 2n, to_muxed_id: 7n } } },
          {
            event: { topics, value: 3n },
            operation: { type: "payment", from: alice, to: bob, asset: "native", amount: 3n },
          },
          { event: { topics: ["transfer"], value: "not a token's" } },
        ],
      },
    },
  });

  deepEqual(
    (await indexer.Transfer.getAll()).map(({ value }) => value),
    [1n, 2n],
  );
});
