import { ERC20 } from "generated";

const ZERO_ADDRESS = "0x0000000000000000000000000000000000000000";

ERC20.Transfer.handlerWithLoader({
  // The loaders of a whole batch of events share one database query.
  loader: ({ event, context }) =>
    Promise.all([context.Account.get(event.params.from), context.Account.get(event.params.to)]),

  // Handlers run one by one in chain order, and `loaderReturn` includes every earlier write.
  handler: async ({ event, context, loaderReturn: [sender, receiver] }) => {
    const { from, to, value } = event.params;
    const isMint = from === ZERO_ADDRESS;
    const isBurn = to === ZERO_ADDRESS;
    const moved = from === to ? 0n : value;

    if (!isMint) context.Account.set({ id: from, balance: (sender?.balance ?? 0n) - moved });
    if (!isBurn) context.Account.set({ id: to, balance: (receiver?.balance ?? 0n) + moved });

    context.Transfer.set({
      id: `${event.block.number}-${event.logIndex}`,
      from_id: isMint ? undefined : from,
      to_id: isBurn ? undefined : to,
      value,
      blockNumber: event.block.number,
      timestamp: new Date(event.block.timestamp * 1000),
    });
  },
});

ERC20.Approval.handlerWithLoader({
  loader: ({ event, context }) => context.Account.get(event.params.owner),

  handler: async ({ event, context, loaderReturn: account }) => {
    const { owner, spender, value } = event.params;
    // An address can approve a spender before it has ever held the token.
    if (account === undefined) context.Account.set({ id: owner, balance: 0n });
    context.Approval.set({ id: `${owner}-${spender}`, owner_id: owner, spender, value });
  },
});
