import type { Chain } from "../model/project.js";
import { createAddressFormat } from "./evm/address.js";
import { chooseEndpoints } from "./evm/choose-endpoints.js";
import { EvmSource } from "./evm/evm-source.js";
import { loadKeccak } from "./evm/keccak.js";
import type { Transport } from "./rpc/transport.js";
import type { Source, SourceTools } from "./source.js";

/** The chain's source. Nothing is sent until `connect`. With a `transport`, it is sent there and not to the network. */
export async function createSource(
  chain: Chain,
  { logger, clock, transport }: SourceTools & { readonly transport?: Transport },
): Promise<Source> {
  const endpoints = await chooseEndpoints(chain.id, chain.source, logger);
  const keccak = await loadKeccak();
  return new EvmSource({
    chainId: chain.id,
    endpoints,
    logger,
    clock,
    transport: transport ?? (await import("./rpc/network-transport.js")).createNetworkTransport(),
    codec: { keccak, formatAddress: createAddressFormat(chain.source.addressFormat, keccak) },
  });
}
