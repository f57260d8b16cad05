import {
  indexer,
  type Address,
  type Entity,
  type Enum,
  type EvmEvent,
  type EvmOnEventContext,
  type Vault,
} from "envio";

const tierOf = ({ params }: EvmEvent<"Hub", "Opened">): Enum<"Tier"> => (params.limits.cap > 9n ? "LARGE" : "SMALL");

const hubs: readonly Address[] = indexer.chains.ethereumMainnet.Hub.addresses;

function receiptOf(event: EvmEvent): string {
  return event.eventName === "Deposit" ? event.transaction.hash : event.params.vault;
}

function count(context: EvmOnEventContext, row: Entity<"Address">): void {
  context.Address.set(row);
}

indexer.contractRegister({ contract: "Hub", event: "Opened" }, async ({ event, context }) => {
  context.chain.Vault.add(event.params.vault);
});

indexer.onEvent(
  { contract: "Hub", event: "Opened", where: { params: { owner: hubs } } },
  async ({ event, context }) => {
    const { vault: id, owner, limits } = event.params;
    const vault: Vault = { id, owner, tier: tierOf(event), total: limits[1] ? 1n : 0n, receipts: [receiptOf(event)] };
    context.Vault.set(vault);
    count(context, { id: context.chain.id });
  },
);

indexer.onEvent(
  {
    contract: "Vault",
    event: "Deposit",
    wildcard: true,
    where: ({ chain }) => chain.id === 1 && { params: { from: chain.Vault.addresses }, block: { number: { _gte: 5 } } },
    fields: { block: ["timestamp"], transaction: ["gasUsed"] },
  },
  async ({ event, context }) => {
    const [vault] = await context.Vault.getWhere({ owner: { _in: [event.params.from] }, total: { _gte: 1n } });
    const total = event.transaction.gasUsed * BigInt(event.block.timestamp + event.block.number);
    if (vault && context.chain.isRealtime) context.Vault.set({ ...vault, total });
  },
);
