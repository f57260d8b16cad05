import { indexer } from "envio";

indexer.substrate.onContractEvent({ contract: "Token", event: "Transfer" }, async ({ event, context }) => {
  const { from, to, value } = event.params;
  // Logs and pallet events come in one order, so this sees a collator that joined earlier in the same block.
  const collator = await context.Collator.get(from);
  context.Transfer.set({
    id: `${event.block.number}-${event.logIndex}`,
    from,
    to,
    value,
    isFromCollator: collator !== undefined,
    blockNumber: event.block.number,
    transactionHash: event.transaction?.hash,
  });
});

indexer.substrate.onContractCall({ contract: "Token", call: "approve", success: "any" }, async ({ call, context }) => {
  if (!call.isDecoded) return;
  const { spender, value } = call.args;
  // The extrinsic of a reverted transaction succeeds. The call's own outcome is the one that counts.
  const success = call.outcome === "succeeded";
  context.Approval.set({ id: call.transaction.hash, owner: call.transaction.from, spender, value, success });
});

// From events and not from calls: Solidity contracts join and leave too, through a precompile.
indexer.substrate.onEvent(
  { pallet: "ParachainStaking", event: "JoinedCollatorCandidates" },
  async ({ event, context }) => {
    const { account, amountLocked } = event.params;
    context.Collator.set({ id: account, bond: amountLocked, joinedAt: new Date(event.block.timestamp * 1000) });
  },
);

indexer.substrate.onEvent({ pallet: "ParachainStaking", event: "CandidateLeft" }, async ({ event, context }) => {
  context.Collator.deleteUnsafe(event.params.exCandidate);
});
