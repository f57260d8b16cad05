import { Factory, Pool } from "generated";
import { Vault } from "generated"; // refused: no exported member 'Vault'

Vault.Deposit.handler(async () => {});
Pool.Swop.handler(async () => {}); // refused: 'Swop' does not exist
Factory.PoolCreated.contractRegister(({ context }) => context.addVault("0x")); // refused: 'addVault' does not exist
Factory.PoolCreated.handler(async () => {}, { eventFilters: { pool: "0x" } }); // refused: 'pool' does not exist
Pool.Paused.handler(async ({ event }) => event.transaction.from); // refused: 'from' does not exist

Pool.Swap.handlerWithLoader({
  loader: async ({ event, context }) => {
    context.Pool.deleteUnsafe("1"); // refused: 'deleteUnsafe' does not exist
    await context.Pool.getWhere.fee.eq(1); // refused: 'fee' does not exist
    return context.Pool.getOrThrow(event.params.receiver); // refused: 'receiver' does not exist
  },
  handler: async ({ context, loaderReturn: pool }) => {
    context.Pools.set(pool); // refused: 'Pools' does not exist
    context.Pool.set({ ...pool, fees: 1 }); // refused: 'fees' does not exist
    context.Pool.set({ ...pool, fee: 1n }); // refused: 'bigint' is not assignable to type 'number'
    context.Pool.set({ ...pool, status: "CLOSED" }); // refused: '"CLOSED"' is not assignable
    context.Pool.set({ id: pool.id }); // refused: is not assignable to parameter
    context.log.info(pool.swaps); // refused: 'swaps' does not exist
  },
});
Pool.calls.swop.handler(async () => {}); // refused: 'swop' does not exist
Factory.calls.swap.handler(async () => {}); // refused: 'calls' does not exist
Pool.calls.swap.handler(async ({ call }) => call.params.amount); // refused: 'amount' does not exist
Pool.calls.swap.handler(async ({ call }) => call.result[0]); // refused: possibly 'undefined'
Pool.calls.swap.handler(async () => {}, { filters: { to: "0x" } }); // refused: 'to' does not exist
