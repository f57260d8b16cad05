import { indexer } from "envio";

const DELEGATE = "/cosmos.staking.v1beta1.MsgDelegate";
const UNDELEGATE = "/cosmos.staking.v1beta1.MsgUndelegate";
const REDELEGATE = "/cosmos.staking.v1beta1.MsgBeginRedelegate";
const CANCEL_UNBONDING = "/cosmos.staking.v1beta1.MsgCancelUnbondingDelegation";

// Coins move for many reasons besides MsgSend, and the bank emits this event for each.
indexer.cosmos.onEvent({ type: "transfer" }, ({ event, context }) => {
  const { sender, recipient, amount: coins = "" } = event.params;
  if (recipient === undefined) return;
  // Such as "150uatom,3ibc/27394F".
  for (const [, amount, denom] of coins.matchAll(/(\d+)([a-zA-Z][^,]*)/g)) {
    context.Transfer.set({
      id: `${event.id}-${denom}`,
      sender,
      recipient,
      denom,
      amount: BigInt(amount),
      messageType: event.message?.typeUrl,
      transactionHash: event.transaction?.hash,
      blockNumber: event.block.number,
      timestamp: event.block.timestamp,
    });
  }
});

// These come from successful transactions only, and also from inside a MsgExec.
indexer.cosmos.onMessage(
  { type: [DELEGATE, UNDELEGATE, REDELEGATE, CANCEL_UNBONDING] },
  async ({ message, context }) => {
    // A signer may write an address in upper case.
    const delegator = message.value.delegatorAddress.toLowerCase();
    const amount = BigInt(message.value.amount.amount);
    const changes =
      message.typeUrl === REDELEGATE
        ? [
            { address: message.value.validatorSrcAddress, amount: -amount },
            { address: message.value.validatorDstAddress, amount },
          ]
        : [{ address: message.value.validatorAddress, amount: message.typeUrl === UNDELEGATE ? -amount : amount }];

    for (const [place, change] of changes.entries()) {
      const validator = change.address.toLowerCase();
      const id = `${delegator}-${validator}`;
      const stake = await context.Stake.get(id);
      context.Stake.set({ id, delegator, validator, netAmount: (stake?.netAmount ?? 0n) + change.amount });
      context.Delegation.set({
        id: `${message.id}-${place}`,
        stake_id: id,
        amount: change.amount,
        grantee: message.grantee,
        transactionHash: message.transaction.hash,
        timestamp: message.block.timestamp,
      });
    }
  },
);

// The message says what is sent, and its event gives the packet's number.
indexer.cosmos.onEvent({ type: "send_packet", where: { packet_src_port: "transfer" } }, ({ event, context }) => {
  const { message, transaction } = event;
  const { packet_src_channel: channel, packet_sequence: sequence } = event.params;
  if (!message?.isDecoded || message.typeUrl !== "/ibc.applications.transfer.v1.MsgTransfer") return;
  if (transaction === undefined || channel === undefined || sequence === undefined) return;
  const { sender, receiver, token } = message.value;
  context.IbcTransfer.set({
    id: `${channel}-${sequence}`,
    channel,
    sequence: BigInt(sequence),
    sender: sender.toLowerCase(),
    receiver,
    denom: token.denom,
    amount: BigInt(token.amount),
    status: "SENT",
    transactionHash: transaction.hash,
    timestamp: event.block.timestamp,
  });
});

// Relayers race, and the loser's message succeeds too. Only the one that settles a packet emits its event.
indexer.cosmos.onEvent(
  { type: ["acknowledge_packet", "timeout_packet"], where: { packet_src_port: "transfer" } },
  async ({ event, context }) => {
    const transfer = await context.IbcTransfer.get(
      `${event.params.packet_src_channel}-${event.params.packet_sequence}`,
    );
    if (transfer?.status !== "SENT") return;
    const wasRefused = event.transaction?.events.some(
      ({ type, messageIndex, attributes }) =>
        type === "fungible_token_packet" &&
        messageIndex === event.messageIndex &&
        attributes.some(({ key }) => key === "error"),
    );
    const status = event.type === "timeout_packet" ? "TIMED_OUT" : wasRefused ? "FAILED" : "ACKNOWLEDGED";
    context.IbcTransfer.set({ ...transfer, status });
  },
);
