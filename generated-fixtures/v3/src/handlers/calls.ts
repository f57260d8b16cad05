import { type Address, type EvmCall, type EvmClient, indexer } from "envio";

const receiver = (call: EvmCall<"Vault", "withdraw">): Address => call.params.terms.to;

indexer.onCall({ contract: "Vault", call: "withdraw" }, ({ call }) => receiver(call));

indexer.contractRegisterOnCall(
  { contract: "Vault", call: "withdraw", where: ({ chain }) => ({ call: { from: chain.Hub.addresses } }) },
  ({ call, context }) => context.chain.Vault.add(call.from),
);

indexer.onTransaction(
  { name: "fees", fields: { block: ["baseFeePerGas"], transaction: ["gasUsed"] } },
  ({ block, transaction }): bigint => (block.baseFeePerGas ?? 0n) * transaction.gasUsed,
);

indexer.onBlock({ name: "miners", fields: { block: ["miner"] } }, ({ block, context }) =>
  readTerms(context.client, block.miner),
);

const terms = [
  { name: "fee", type: "uint24" },
  { name: "owners", type: "address[2][]" },
] as const;

const abi = [
  { type: "function", name: "terms", inputs: [], outputs: [{ type: "tuple", components: terms }] },
  { type: "function", name: "quote", inputs: [{ type: "int256" }], outputs: [{ type: "uint256" }, { type: "bool" }] },
] as const;

async function readTerms(client: EvmClient, address: Address): Promise<[number, Address, bigint, unknown] | string> {
  const [first, second] = await client.multicall({
    contracts: [
      { address, abi, functionName: "terms" },
      { address, abi, functionName: "quote", args: [1n] },
    ],
  });
  if (first.status === "failure") return first.error.message;
  const untyped = await client.readContract({ address, abi: indexer.chains[1].Hub.abi, functionName: "any" });
  return [first.result.fee, first.result.owners[0][1], second.result?.[0] ?? 0n, untyped.result];
}
