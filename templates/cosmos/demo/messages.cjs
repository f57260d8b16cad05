// Synthetic messages, each with the main events that a chain emits for it. The addresses belong to nobody.
const { MsgSend } = require("cosmjs-types/cosmos/bank/v1beta1/tx");
const { MsgDelegate } = require("cosmjs-types/cosmos/staking/v1beta1/tx");
const { MsgTransfer } = require("cosmjs-types/ibc/applications/transfer/v1/tx");
const { MsgAcknowledgement } = require("cosmjs-types/ibc/core/channel/v1/tx");
const { event, message } = require("./synthetic-chain.cjs");

const ACCOUNTS = [
  "cosmos1nrl4c3ajts2smx50nh8pamahu8dsrp98qcsush",
  "cosmos1netucxmp3m8hp3kg3fcjvvgcfv7jweah5tqp3w",
  "cosmos12cc49yd7y82lmjelwfrheyzhs0hcr3k6ccpg8u",
];
const VALIDATORS = [
  "cosmosvaloper178xkdghapdr34hlgs5lpqrm55qhshghfgeef2p",
  "cosmosvaloper1p3esxeylha9p6gl0ymv7azx56cj23fukf4rdku",
];
const FEE_COLLECTOR = "cosmos1dfa5juplcyx448d9p46hdfy0qvxtdwr7axp3sh";
const ESCROW = "cosmos1guare4at6jc5pf0hj4uge2zdkw5a66gtfm4f8c";
const ABROAD = "osmo1nrl4c3ajts2smx50nh8pamahu8dsrp98grrvx9";
const CHANNEL = "channel-141";
const FEE = 500;

const coin = (amount) => ({ denom: "uatom", amount: `${amount}` });
const packet = (sequence) => ({ packet_sequence: sequence, packet_src_port: "transfer", packet_src_channel: CHANNEL });

function moved(sender, recipient, amount) {
  return [
    event("coin_spent", { spender: sender, amount: `${amount}uatom` }),
    event("coin_received", { receiver: recipient, amount: `${amount}uatom` }),
    event("transfer", { recipient, sender, amount: `${amount}uatom` }),
  ];
}

/** A transaction that pays its fee. */
function signed(signer, messages) {
  const events = [...moved(signer, FEE_COLLECTOR, FEE), event("tx", { fee: `${FEE}uatom`, fee_payer: signer })];
  return { messages, fee: { amount: [coin(FEE)], gasLimit: 200_000n }, events };
}

function send(fromAddress, toAddress, amount) {
  return message(MsgSend, { fromAddress, toAddress, amount: [coin(amount)] }, moved(fromAddress, toAddress, amount));
}

function delegate(delegator, validator, amount) {
  const fields = { delegatorAddress: delegator, validatorAddress: validator, amount: coin(amount) };
  return message(MsgDelegate, fields, [event("delegate", { validator, delegator, amount: `${amount}uatom` })]);
}

function ibcTransfer(sender, amount, sequence) {
  const fields = { sourcePort: "transfer", sourceChannel: CHANNEL, token: coin(amount), sender, receiver: ABROAD };
  return message(MsgTransfer, fields, [...moved(sender, ESCROW, amount), event("send_packet", packet(sequence))]);
}

function acknowledge(signer, sequence, error) {
  const fields = { signer, packet: { sequence: BigInt(sequence), sourcePort: "transfer", sourceChannel: CHANNEL } };
  const outcome = event("fungible_token_packet", error === undefined ? { success: "\x01" } : { error });
  return message(MsgAcknowledgement, fields, [event("acknowledge_packet", packet(sequence)), outcome]);
}

module.exports = { ACCOUNTS, VALIDATORS, acknowledge, delegate, ibcTransfer, moved, send, signed };
