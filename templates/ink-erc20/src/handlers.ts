import { indexer } from "envio";

indexer.substrate.onContractEvent({ contract: "Token", event: "Transfer" }, async ({ event, context }) => {
  const { from, to, value } = event.params;
  context.Transfer.set({
    id: `${event.block.number}-${event.index}`,
    contract: event.srcAddress,
    from,
    to,
    value,
    blockNumber: event.block.number,
    extrinsicHash: event.extrinsic?.hash,
  });
});

// The owner is the call's sender, which behind a proxy or a multisig is not the extrinsic's signer.
indexer.substrate.onContractCall({ contract: "Token", call: "approve" }, async ({ call, context }) => {
  if (!call.isDecoded || call.sender === undefined) {
    context.log.warn(`An approve call in ${call.extrinsic.hash} could not be read.`);
    return;
  }
  const { spender, value } = call.args;
  const [contract, owner] = [call.address, call.sender];
  context.Approval.set({ id: `${contract}-${owner}-${spender}`, contract, owner, spender, value });
});
