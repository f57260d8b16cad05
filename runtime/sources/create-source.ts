import type { EcosystemSettings } from "../model/ecosystem.js";
import { SluiceError } from "../model/errors.js";
import type { HyperSyncSettings } from "../model/evm.js";
import type { Logger } from "../model/logger.js";
import type { AnyTrigger, Chain } from "../model/project.js";
import { loadEcosystem } from "./ecosystems.js";
import { createAddressFormat } from "./evm/address.js";
import { checkEndpoints, chooseEndpoints, describeUnset } from "./evm/choose-endpoints.js";
import { EvmSource } from "./evm/evm-source.js";
import { loadKeccak } from "./evm/keccak.js";
import { withContents } from "./evm/with-contents.js";
import type { Transport } from "./rpc/transport.js";
import type { Source, SourceTools } from "./source.js";

/** The chain's source. Nothing is sent until `connect`. With a `transport`, it is sent there and not to the network. */
export async function createSource(
  chain: Chain,
  { logger, clock, transport }: SourceTools & { readonly transport?: Transport },
): Promise<Source> {
  const settings = chain.source;
  transport ??= (await import("./rpc/network-transport.js")).createNetworkTransport();
  if (settings.kind === "ecosystem") {
    requireEndpoints(chain.id, settings, logger);
    const tools = { logger, clock, transport };
    const source = await loadEcosystem(settings.ecosystem).createSource({ ...chain, source: settings }, tools);
    // The engine hands a source only the subscriptions that its own ecosystem made.
    return source as Source<AnyTrigger>;
  }
  const hypersync = ifUsable(settings.hypersync);
  const endpoints = await (hypersync ? checkEndpoints : chooseEndpoints)(chain.id, settings, logger);
  const keccak = await loadKeccak();
  const options = {
    chainId: chain.id,
    endpoints,
    logger,
    clock,
    transport,
    addressFormat: settings.addressFormat,
    codec: { keccak, formatAddress: createAddressFormat(settings.addressFormat, keccak) },
  };
  if (hypersync === undefined) {
    const node = new EvmSource(options);
    return withContents(node, node, options);
  }
  const { HyperSyncSource } = await import("./hypersync/hypersync-source.js");
  const source = new HyperSyncSource({ ...options, hypersync });
  return withContents(source, source.node, options);
}

export function requireEndpoints(chainId: number, settings: EcosystemSettings, logger: Logger): void {
  const { endpoints, missingVariables, hasOtherService } = settings;
  const cause = missingVariables.length > 0 ? `, because ${describeUnset(missingVariables)}` : "";
  if (endpoints.length === 0 && !hasOtherService) {
    throw new SluiceError(`Chain ${chainId} has no RPC URL${cause}.`, {
      hint: `Set ENVIO_RPC_URL_${chainId} in the environment or in .env, or give the chain an "rpc" in the config.`,
    });
  }
  if (cause !== "") logger.warn(`Chain ${chainId}: an endpoint is left out${cause}.`);
}

/** Envio's own servers answer no query without a token. Another server may. */
function ifUsable(hypersync: HyperSyncSettings | undefined): HyperSyncSettings | undefined {
  if (hypersync === undefined || hypersync.token !== undefined) return hypersync;
  return new URL(hypersync.url).hostname.endsWith(".hypersync.xyz") ? undefined : hypersync;
}
