import type { HyperSyncSettings } from "../model/evm.js";
import type { Chain } from "../model/project.js";
import { createAddressFormat } from "./evm/address.js";
import { checkEndpoints, chooseEndpoints } from "./evm/choose-endpoints.js";
import { EvmSource } from "./evm/evm-source.js";
import { loadKeccak } from "./evm/keccak.js";
import type { Transport } from "./rpc/transport.js";
import type { Source, SourceTools } from "./source.js";

/** The chain's source. Nothing is sent until `connect`. With a `transport`, it is sent there and not to the network. */
export async function createSource(
  chain: Chain,
  { logger, clock, transport }: SourceTools & { readonly transport?: Transport },
): Promise<Source> {
  const hypersync = ifUsable(chain.source.hypersync);
  const endpoints = await (hypersync ? checkEndpoints : chooseEndpoints)(chain.id, chain.source, logger);
  const keccak = await loadKeccak();
  const options = {
    chainId: chain.id,
    endpoints,
    logger,
    clock,
    transport: transport ?? (await import("./rpc/network-transport.js")).createNetworkTransport(),
    codec: { keccak, formatAddress: createAddressFormat(chain.source.addressFormat, keccak) },
  };
  if (hypersync === undefined) return new EvmSource(options);
  const { HyperSyncSource } = await import("./hypersync/hypersync-source.js");
  return new HyperSyncSource({ ...options, hypersync });
}

/** Envio's own servers answer no query without a token. Another server may. */
function ifUsable(hypersync: HyperSyncSettings | undefined): HyperSyncSettings | undefined {
  if (hypersync === undefined || hypersync.token !== undefined) return hypersync;
  return new URL(hypersync.url).hostname.endsWith(".hypersync.xyz") ? undefined : hypersync;
}
