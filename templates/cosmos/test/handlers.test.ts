import assert from "node:assert/strict";
import { test } from "node:test";
import { createTestIndexer } from "envio";

const DELEGATE = "/cosmos.staking.v1beta1.MsgDelegate";
const [alice, bob, first, second] = ["cosmos1alice", "cosmos1bob", "cosmosvaloper1first", "cosmosvaloper1second"];
const atoms = { denom: "uatom", amount: "100" };
const delegation = { delegatorAddress: alice, validatorAddress: first, amount: atoms };

test("a transfer of two coins is two rows", async () => {
  const indexer = createTestIndexer();
  const events = [{ type: "transfer", params: { sender: alice, recipient: bob, amount: "5uatom,7ibc/27394F" } }];
  await indexer.process({
    chains: { 118: { simulate: [{ messages: [{ typeUrl: "/cosmos.bank.v1beta1.MsgSend", events }] }] } },
  });

  const rows = await indexer.Transfer.getAll();
  assert.deepEqual(rows.map(({ amount, denom }) => `${amount} ${denom}`).sort(), ["5 uatom", "7 ibc/27394F"]);
  assert.equal(rows[0].messageType, "/cosmos.bank.v1beta1.MsgSend");
});

test("stake follows a delegation through authz and a redelegation, but not a failed transaction", async () => {
  const indexer = createTestIndexer();
  const exec = { grantee: bob, msgs: [{ typeUrl: DELEGATE, value: delegation }] };
  const move = {
    delegatorAddress: alice,
    validatorSrcAddress: first,
    validatorDstAddress: second,
    amount: { denom: "uatom", amount: "30" },
  };
  await indexer.process({
    chains: {
      118: {
        simulate: [
          { messages: [{ typeUrl: "/cosmos.authz.v1beta1.MsgExec", value: exec }] },
          { messages: [{ typeUrl: DELEGATE, value: delegation }], transaction: { code: 5 } },
          { messages: [{ typeUrl: "/cosmos.staking.v1beta1.MsgBeginRedelegate", value: move }] },
        ],
      },
    },
  });

  assert.equal((await indexer.Stake.getOrThrow(`${alice}-${first}`)).netAmount, 70n);
  assert.equal((await indexer.Stake.getOrThrow(`${alice}-${second}`)).netAmount, 30n);
});

test("an IBC transfer can time out", async () => {
  const indexer = createTestIndexer();
  const params = { packet_src_port: "transfer", packet_src_channel: "channel-141", packet_sequence: 9 };
  const value = { sender: alice, receiver: "osmo1alice", token: atoms };
  await indexer.process({
    chains: {
      118: {
        simulate: [
          {
            messages: [
              {
                typeUrl: "/ibc.applications.transfer.v1.MsgTransfer",
                value,
                events: [{ type: "send_packet", params }],
              },
            ],
          },
          { messages: [{ typeUrl: "/ibc.core.channel.v1.MsgTimeout", events: [{ type: "timeout_packet", params }] }] },
        ],
      },
    },
  });

  const { status, amount } = await indexer.IbcTransfer.getOrThrow("channel-141-9");
  assert.deepEqual({ status, amount }, { status: "TIMED_OUT", amount: 100n });
});
