import { BigDecimal, Factory, Pool, Status, Swap, swap, eventLog, handlerContext } from "generated";
import { Pool_t } from "generated/src/db/Entities.gen";
import { Status_t } from "generated/src/db/Enums.gen";
import { Pool_Swap_event, Pool_Swap_eventArgs, Pool_Swap_handlerArgs } from "../generated/src/Types.gen";
import type { HandlerTypes_contractRegisterArgs } from "generated/src/Types.gen";

const idOf = (event: eventLog<unknown>): string => `${event.chainId}-${event.transaction.hash}-${event.logIndex}`;

function toSwap(event: Pool_Swap_event, { amounts }: Pool_Swap_eventArgs, isFirst: boolean): swap {
  const details = { from: event.transaction.from, fee: event.block.baseFeePerGas?.toString() };
  const at = new Date(event.block.timestamp * 1000);
  return { id: idOf(event), pool_id: event.srcAddress, amounts, share: 0.5, isFirst, at, details };
}

function setStatus(context: handlerContext, pool: Pool_t, status: Status & Status_t): void {
  context.Pool.set({ ...pool, status });
}

async function onSwap({ event, context, loaderReturn }: Pool_Swap_handlerArgs<{ pool: Pool; earlier: Swap[] }>) {
  context.Swap.set(toSwap(event, event.params, loaderReturn.earlier.length === 0));
  context.Pool.set({ ...loaderReturn.pool, price: new BigDecimal(event.params.note.length) });
}

function addPool({ event, context }: HandlerTypes_contractRegisterArgs<{ pool: string }>): void {
  context.addPool(event.params.pool);
}

export const onChain = (event: Pool_Swap_event, chainId: number): Pool_Swap_event => ({ ...event, chainId });

Factory.PoolCreated.contractRegister(addPool);

Factory.PoolCreated.handler(
  async ({ event, context }) => {
    const [fee, isStable] = event.params.terms;
    const { pool: id, token } = event.params;
    await context.Pool.getOrCreate({ id, token, status: "OPEN", fee: isStable ? 0 : Number(fee), price: undefined });
    if (context.chains[event.chainId].isReady) context.log.info({ id }, new Error("Just in."));
  },
  { wildcard: true, eventFilters: ({ chainId, addresses }) => (chainId === 1 ? { token: addresses } : []) },
);

Pool.Swap.handlerWithLoader({
  loader: async ({ event, context }) => ({
    pool: await context.Pool.getOrThrow(event.srcAddress),
    earlier: await context.Swap.getWhere.pool_id.eq(event.srcAddress),
  }),
  handler: onSwap,
  eventFilters: [{ note: "hello" }, { sender: ["0x1000000000000000000000000000000000000003"] }],
});

Pool.Paused.handler(async ({ event, context }) => {
  const pool = await context.Pool.get(event.srcAddress);
  if (pool) setStatus(context, pool, "PAUSED");
});

export const options: import("generated").HandlerTypes_eventConfig<never> = { preRegisterDynamicContracts: true };
