import { contractRegisterOnTransaction, onBlock, onTransaction, Pool, Pool_swap_call } from "generated";

const sum = ({ params, result }: Pool_swap_call): bigint => params.amounts[0] + (result?.[0] ?? 0n);

Pool.calls.swap.handlerWithLoader({
  filters: ({ chainId }) => (chainId === 1 ? { success: "any" } : []),
  loader: ({ call, context }) => context.client.getBalance({ address: call.to }),
  handler: ({ call, context, loaderReturn }) => context.log.info(loaderReturn + sum(call), call.transaction.from),
});

onTransaction(
  {
    name: "fees",
    contract: "Pool",
    fields: { transaction: ["gasUsed"] },
    loader: async ({ transaction }) => transaction.gasUsed,
  },
  ({ transaction, context, loaderReturn }) => context.log.info(loaderReturn * transaction.gasUsed),
);

contractRegisterOnTransaction({ name: "pools", filters: { to: null } }, ({ transaction, context }) => {
  if (transaction.contractAddress !== undefined) context.addPool(transaction.contractAddress);
});

onBlock({ name: "hourly", chain: 1, intervalSeconds: 3_600 }, ({ block }) => block.timestamp + block.chainId);
