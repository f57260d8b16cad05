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

const withdraw = { contract: "Vault", call: "withdraw" } as const;
const name = "it";

indexer.onCall({ ...withdraw, call: "close" }, ignore); // refused: '"close"' is not assignable
indexer.onCall(withdraw, ({ call }) => call.transaction.nonce); // refused: 'nonce' does not exist
indexer.onTransaction({ name }, ({ transaction }) => transaction.gasUsed); // refused: 'gasUsed' does not exist
indexer.onTransaction({ name }, ({ transaction }) => transaction.to.length); // refused: possibly 'undefined'
indexer.onBlock({ name }, ({ block }) => block.timestamp); // refused: 'timestamp' does not exist

const owner = { name: "", type: "address" } as const;
const abi = [{ type: "function", name: "nonces", inputs: [owner], outputs: [{ name: "", type: "uint256" }] }] as const;
const read = { address: "0x", abi, functionName: "nonces" } as const;

indexer.onBlock({ name }, async ({ context: { client } }) => {
  await client.readContract(read); // refused: 'args' is missing
  await client.readContract({ ...read, args: [1n] }); // refused: 'bigint' is not assignable to type 'string'
  await client.readContract({ ...read, functionName: "nonce", args: [""] }); // refused: '"nonce"' is not assignable
  await client.getBalance({ address: "0x", blockNumber: 1n }); // refused: 'blockNumber' does not exist
  return (await client.readContract({ ...read, args: ["0x"] })).result + 1n; // refused: possibly 'undefined'
});
