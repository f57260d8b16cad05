import { indexer } from "envio";

const ignore = async () => {};
const deposit = { contract: "Vault", event: "Deposit" } as const;

indexer.onEvent({ contract: "Pool", event: "Opened" }, ignore); // refused: '"Pool"' is not assignable
indexer.onEvent({ contract: "Hub", event: "Deposit" }, ignore); // refused: '"Deposit"' is not assignable
indexer.onEvent({ ...deposit, where: { params: { amount: 1n } } }, ignore); // refused: 'amount' does not exist
indexer.onEvent({ ...deposit, fields: { block: ["weight"] } }, ignore); // refused: '"weight"' is not assignable
indexer.contractRegister(deposit, ({ context }) => context.chain.Pool); // refused: 'Pool' does not exist

indexer.onEvent({ ...deposit, fields: {} }, async ({ event, context }) => {
  context.log.info(event.block.timestamp); // refused: 'timestamp' does not exist
  context.log.info(event.transaction.hash); // refused: 'hash' does not exist
  context.log.info(event.params.value); // refused: 'value' does not exist
  context.log.info(indexer.chains[10]); // refused: '10' does not exist
  await context.Vaults.get("1"); // refused: 'Vaults' does not exist
  await context.Address.get("1"); // refused: 'string' is not assignable to parameter of type 'number'
  await context.Vault.getWhere({ holder: { _eq: "1" } }); // refused: 'holder' does not exist
});
