import type { Chain, Deployment } from "../../../runtime/model/project.js";
import type { ConfigContext } from "./config-context.js";
import type { ConfigNode } from "./config-node.js";
import { chainEntries, listOf, locate, type ChainConfig, type Located } from "./config-shape.js";
import type { EcosystemChains } from "./ecosystem-chains.js";
import { readEndpoints } from "./read-endpoints.js";
import { withHyperSync } from "./read-hypersync.js";

export function readChains(context: ConfigContext, ecosystems: EcosystemChains): Chain[] {
  const { config, node } = context;
  const entries = chainEntries(config, node);
  if (config.networks && config.chains) {
    node.get("chains").error('The config has both "networks" and "chains".', "Keep one: they list the same thing.");
  } else if (entries.length === 0 && !node.get("networks").faulty && !node.get("chains").faulty) {
    const hint = 'List one under "networks" or "chains", with its id and start_block.';
    node.get(config.chains ? "chains" : "networks").error("The config has no chain.", hint);
  }
  const seen = new Map<number, ConfigNode>();
  return entries.map((chain) => {
    const id = chain.node.get("id");
    const earlier = seen.get(chain.entry.id);
    if (earlier) id.error(`Chain ${id.quoted} is already on line ${earlier.place.line}.`, "Merge the two entries.");
    seen.set(chain.entry.id, earlier ?? id);
    return { ...readChain(chain, context), ...(ecosystems.read(chain, context) ?? readEvmChain(chain, context)) };
  });
}

function readChain(chain: Located<ChainConfig>, context: ConfigContext): Omit<Chain, "contracts" | "source"> {
  const { entry, node } = chain;
  const endBlock = entry.end_block;
  if (endBlock !== undefined && endBlock < startBlockOf(entry)) {
    const end = node.get("end_block");
    end.error(`end_block ${end.quoted} is before start_block ${node.get("start_block").quoted}.`);
  }
  return {
    id: entry.id,
    startBlock: startBlockOf(entry),
    ...(entry.start_block === "latest" && { startsAtHead: true }),
    endBlock,
    reorgDepth: entry.max_reorg_depth ?? entry.confirmed_block_threshold,
    blockLag: context.overrides.blockLag ?? entry.block_lag ?? 0,
    skip: entry.skip ?? false,
  };
}

function readEvmChain(chain: Located<ChainConfig>, context: ConfigContext): Pick<Chain, "contracts" | "source"> {
  return {
    contracts: readDeployments(chain, context),
    source: {
      kind: "evm",
      addressFormat: context.config.address_format ?? "checksum",
      ...withHyperSync(readEndpoints(chain, context), chain, context),
    },
  };
}

function startBlockOf({ start_block: start }: ChainConfig): number {
  return start === "latest" ? 0 : start;
}

function readDeployments(chain: Located<ChainConfig>, { config, rules }: ConfigContext): Deployment[] {
  const deployments = new Map<string, Deployment>();
  for (const { entry, node } of locate(chain.entry.contracts, chain.node.get("contracts"))) {
    const { name, start_block: startBlock } = entry;
    if (startBlock !== undefined && startBlock < startBlockOf(chain.entry) && !node.get("start_block").faulty) {
      const start = node.get("start_block");
      const message = `start_block ${start.quoted} is before the chain's, ${chain.node.get("start_block").quoted}.`;
      start.error(message, "Lower the chain's start_block, or remove this one.");
    }
    const earlier = deployments.get(name);
    if (earlier && earlier.startBlock !== startBlock) {
      const message = `Contract ${node.get("name").quoted} is on this chain twice, with different start blocks.`;
      node.get("name").error(message, "List all its addresses in one entry.");
    }
    const addresses = [...(earlier?.addresses ?? []), ...listOf(entry.address).map((text) => text.toLowerCase())];
    deployments.set(name, { contract: name, addresses: [...new Set(addresses)], startBlock });
  }
  for (const { name } of rules.contractsOnEveryChain ? listOf(config.contracts) : []) {
    if (!deployments.has(name)) deployments.set(name, { contract: name, addresses: [] });
  }
  return [...deployments.values()];
}
