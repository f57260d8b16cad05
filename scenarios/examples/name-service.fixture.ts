// The shape of an indexer of ENS: a registry of nodes that form a tree, a registrar that reveals their labels later,
// and resolvers that anyone may deploy.

export const SOURCE = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;
contract Registry {
  event NewOwner(bytes32 indexed node, bytes32 indexed label, address owner);
  event Transfer(bytes32 indexed node, address owner);
  event NewResolver(bytes32 indexed node, address resolver);
  mapping(bytes32 => address) public owner;
  mapping(bytes32 => address) public resolver;
  mapping(bytes32 => uint64) public ttl;
  function setSubnodeOwner(bytes32 node, bytes32 label, address to) external {
    bytes32 subnode = keccak256(abi.encodePacked(node, label));
    owner[subnode] = to;
    ttl[subnode] = uint64(block.number);
    emit NewOwner(node, label, to);
  }
  function setOwner(bytes32 node, address to) external { owner[node] = to; ttl[node] = 0; emit Transfer(node, to); }
  function setResolver(bytes32 node, address to) external { resolver[node] = to; emit NewResolver(node, to); }
}
contract Registrar {
  event NameRevealed(bytes32 indexed node, string label, uint256 expires);
  function reveal(bytes32 node, string calldata label, uint256 expires) external { emit NameRevealed(node, label, expires); }
}
contract Resolver {
  event AddrChanged(bytes32 indexed node, address a);
  function setAddr(bytes32 node, address a) external { emit AddrChanged(node, a); }
}`;

const SCHEMA = `
enum Change { NEW_OWNER TRANSFER NEW_RESOLVER }

type Domain @entity {
  id: ID! # the namehash
  name: String # a label that is not known yet is its hash in brackets
  labelName: String
  labelhash: String
  parent: Domain
  owner: Account
  resolver: Resolver
  firstTtl: BigInt
  expiresAt: Date
  subdomains: [Domain] @derivedFrom(field: "parent")
  events: [DomainEvent] @derivedFrom(field: "domain")
}

type Account @entity {
  id: ID!
  domains: [Domain] @derivedFrom(field: "owner")
}

type Resolver @entity {
  id: ID! # its address and the node
  addr: String
}

type DomainEvent @entity {
  id: ID!
  domain: Domain!
  change: Change!
  blockNumber: Int!
  at: Date!
}`;

export const HANDLERS = `import { type Entity, type EvmOnEventContext as Context, indexer } from "envio";
import { concat, type Hex, keccak256, parseAbi } from "viem";

type Domain = Entity<"Domain">;
type Place = { block: { number: number; timestamp: number }; logIndex: number };

const abi = parseAbi(["function ttl(bytes32) view returns (uint64)"]);
const unset = { name: undefined, labelName: undefined, labelhash: undefined, firstTtl: undefined, expiresAt: undefined };
const domainOf = (context: Context, id: string) =>
  context.Domain.getOrCreate({ ...unset, id, parent_id: undefined, owner_id: undefined, resolver_id: undefined });
const nameOf = ({ labelName, labelhash }: Domain, parent: Domain) =>
  [labelName ?? "[" + labelhash?.slice(2, 6) + "]", parent.name].filter(Boolean).join(".");

function change(context: Context, { block, logIndex }: Place, change: Entity<"DomainEvent">["change"], domain: Domain) {
  context.Domain.set(domain);
  if (domain.owner_id !== undefined) context.Account.set({ id: domain.owner_id });
  const at = new Date(block.timestamp * 1000);
  context.DomainEvent.set({ id: block.number + "-" + logIndex, domain_id: domain.id, change, blockNumber: block.number, at });
}

async function renameBelow(context: Context, parent: Domain): Promise<void> {
  for (let offset = 0; ; offset += 2) {
    const page = await context.Domain.getByField("parent_id", parent.id, { limit: 2, offset });
    if (page.length === 0) return;
    const renamed = page.map((child) => ({ ...child, name: nameOf(child, parent) }));
    await context.Domain.bulkUpdate(renamed, ["name"]);
    for (const child of renamed) await renameBelow(context, child);
  }
}

indexer.onEvent({ contract: "Registry", event: "NewOwner" }, async ({ event, context }) => {
  const { node, label, owner } = event.params;
  const id = keccak256(concat([node as Hex, label as Hex]));
  const [parent, known] = await Promise.all([domainOf(context, node), domainOf(context, id)]);
  const read = { address: event.srcAddress, abi, functionName: "ttl", args: [id] } as const;
  const { result: firstTtl } = await context.client.readContract(read);
  const domain = { ...known, parent_id: node, labelhash: label, owner_id: owner, firstTtl };
  change(context, event, "NEW_OWNER", { ...domain, name: nameOf(domain, parent) });
});

indexer.onEvent({ contract: "Registry", event: "Transfer" }, async ({ event, context }) => {
  change(context, event, "TRANSFER", { ...(await domainOf(context, event.params.node)), owner_id: event.params.owner });
});

indexer.onEvent({ contract: "Registry", event: "NewResolver" }, async ({ event, context }) => {
  const { node, resolver } = event.params;
  const { id } = await context.Resolver.getOrCreate({ id: resolver + "-" + node, addr: undefined });
  change(context, event, "NEW_RESOLVER", { ...(await domainOf(context, node)), resolver_id: id });
});

indexer.onEvent({ contract: "Resolver", event: "AddrChanged", wildcard: true }, async ({ event, context }) => {
  context.Resolver.set({ id: event.srcAddress + "-" + event.params.node, addr: event.params.a });
});

indexer.onEvent({ contract: "Registrar", event: "NameRevealed" }, async ({ event, context }) => {
  const { node, label, expires } = event.params;
  const known = { ...(await context.Domain.getOrThrow(node)), labelName: label };
  const name = nameOf(known, await context.Domain.getOrThrow(known.parent_id!));
  const expiresAt = expires > 0n ? new Date(Number(expires) * 1000) : new Date();
  context.Domain.set({ ...known, name, expiresAt });
  await renameBelow(context, { ...known, name });
  context.log.info("Revealed " + name);
});
`;

export function nameServiceProject(registry: string, registrar: string): Record<string, string> {
  const config = `name: names
sandbox: true
save_full_history: true
chains:
  - id: 31337
    start_block: 0
    contracts:
      - name: Registry
        address: "${registry}"
        events:
          - event: NewOwner(bytes32 indexed node, bytes32 indexed label, address owner)
          - event: Transfer(bytes32 indexed node, address owner)
          - event: NewResolver(bytes32 indexed node, address resolver)
      - name: Registrar
        address: "${registrar}"
        events:
          - event: NameRevealed(bytes32 indexed node, string label, uint256 expires)
      - name: Resolver
        events:
          - event: AddrChanged(bytes32 indexed node, address a)
`;
  return { "config.yaml": config, "schema.graphql": SCHEMA, "src/handlers/names.ts": HANDLERS };
}
