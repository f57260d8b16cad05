import { startTokenChain } from "../commands/token-project.js";
import * as stellar from "../stellar/support.js";
import { startTestChain } from "../substrate/support.js";
import { COSMOS_CHAIN_ID, startCosmosChain } from "../support/cosmos.js";
import { startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeWithPostgres, startPostgres } from "../support/postgres.js";
import { eventually } from "../support/wait.js";

const SCHEMA = `type Network {
  id: ID!
  volume: BigInt!
  transfers: [Transfer!]! @derivedFrom(field: "network")
}

type Transfer {
  id: ID!
  network: Network!
  chainId: Int!
  amount: BigInt!
  place: Int!
}

type Total {
  id: ID!
  count: Int!
}`;

const HANDLERS = `import { type EvmOnEventContext, indexer } from "envio";

async function record(context: EvmOnEventContext, network: string, id: string, amount: bigint) {
  const [total, known] = await Promise.all([context.Total.get("all"), context.Network.get(network)]);
  const place = (total?.count ?? 0) + 1;
  context.Total.set({ id: "all", count: place });
  context.Network.set({ id: network, volume: (known?.volume ?? 0n) + amount });
  context.Transfer.set({ id: network + id, network_id: network, chainId: context.chain.id, amount, place });
}

const mints = { params: { from: "0x0000000000000000000000000000000000000000" } } as const;
indexer.onEvent({ contract: "Token", event: "Transfer", where: mints }, ({ event, context }) =>
  record(context, "evm", String(event.block.number), event.params.value),
);
indexer.substrate.onEvent({ pallet: "Balances", event: "Transfer" }, ({ event, context }) =>
  record(context, "substrate", String(event.block.number), event.params.amount),
);
indexer.stellar.onOperation({ type: "payment" }, ({ operation, context }) =>
  record(context, "stellar", operation.id, operation.amount),
);
indexer.cosmos.onMessage({ type: "/cosmos.bank.v1beta1.MsgSend" }, ({ message, context }) =>
  record(context, "cosmos", message.id, BigInt(message.value.amount[0]?.amount ?? 0)),
);
`;

const QUERY = `{
  Network(order_by: { id: asc }) { id volume transfers(order_by: { place: asc }) { chainId place } }
  Total { count }
}`;

const stops: (() => unknown)[] = [stopAllEnvio];

afterAll(async () => {
  for (const stop of stops) await stop();
  removeFolders();
});

describeWithPostgres("one project", () => {
  test("indexes an EVM, a Substrate, a Stellar and a Cosmos chain into one schema, in the order of their times", async () => {
    const ledgers = stellar.createChain({ passphrase: stellar.PASSPHRASE, first: 1 });
    const { alice, bob } = stellar;
    for (const amount of [10n, 20n])
      ledgers.close([{ source: alice, operations: [stellar.payment(alice, bob, amount)] }]);
    const [postgres, evm, substrate, services, cosmos] = await Promise.all([
      startPostgres(),
      startTokenChain(),
      startTestChain(),
      stellar.startStandIns(ledgers),
      startCosmosChain(3),
    ]);
    stops.push(postgres.stop, evm.anvil.stop, () => substrate.chain.node.stop(), services.stop, cosmos.close);
    for (const amount of [100n, 200n]) {
      substrate.chain.addBlock({ extrinsics: [substrate.transfer(substrate.alice, substrate.bob, amount)] });
    }

    const event = "Transfer(address indexed from, address indexed to, uint256 value)";
    const contracts = [{ name: "Token", address: evm.token.address, events: [{ event }] }];
    const chains = [
      { id: evm.anvil.chainId, rpc: evm.anvil.url, end_block: await evm.height(), contracts },
      { id: 7, ecosystem: "substrate", rpc: substrate.chain.node.url, end_block: 2 },
      { id: 8, ecosystem: "stellar", network: "testnet", rpc: services.rpc.url, end_block: 2 },
      { id: 9, ecosystem: "cosmos", chain_id: COSMOS_CHAIN_ID, rpc: cosmos.url, end_block: 3 },
    ].map((chain) => ({ ...chain, start_block: 1 }));
    const project = tempFolder({
      ...substrate.files,
      "config.yaml": JSON.stringify({ name: "everywhere", multichain: "ordered", chains }),
      "schema.graphql": SCHEMA,
      "src/handlers/transfers.ts": HANDLERS,
    });

    const envio = startEnvio(project, ["start"], (await postgres.createDatabase()).env);
    await envio.apiUrl();
    await eventually(async () => expect((await envio.query(QUERY)).Total).toEqual([{ count: 12 }]));
    // The synthetic chains' clocks are in 2023, January 2025 and June 2025, and anvil's is the real one.
    const at = (chainId: number, ...places: number[]) => places.map((place) => ({ chainId, place }));
    expect((await envio.query(QUERY)).Network).toEqual([
      { id: "cosmos", volume: "6", transfers: at(9, 3, 4, 5) },
      { id: "evm", volume: String(5n * 10n ** 40n), transfers: at(evm.anvil.chainId, 8, 9, 10, 11, 12) },
      { id: "stellar", volume: "30", transfers: at(8, 6, 7) },
      { id: "substrate", volume: "300", transfers: at(7, 1, 2) },
    ]);
  });
});
