import { SluiceError } from "../../model/errors.js";
import { type EvmChainSettings, LOCAL_CHAIN_IDS, type RpcEndpoint } from "../../model/evm.js";
import type { Logger } from "../../model/logger.js";
import { isLoopback } from "../rpc/credentials.js";

/** For a chain that is read by RPC: the project's endpoints or, where it names none, the public one that viem knows. */
export async function chooseEndpoints(
  chainId: number,
  settings: EvmChainSettings,
  logger: Logger,
): Promise<readonly RpcEndpoint[]> {
  const { endpoints, missingVariables, hypersync } = settings;
  const variable = `ENVIO_RPC_URL_${chainId}`;
  const orToken = hypersync === undefined ? "" : " To use HyperSync, set ENVIO_API_TOKEN.";
  if (endpoints.length > 0) {
    if (hypersync !== undefined) logger.warn(`Chain ${chainId} is read by RPC.${orToken}`);
    return checkEndpoints(chainId, settings, logger);
  }
  if (missingVariables.length > 0) {
    throw new SluiceError(`Chain ${chainId} has no RPC URL, because ${describeUnset(missingVariables)}.`, {
      hint: `Set it in the environment or in .env, or set ${variable}.${orToken}`,
    });
  }
  const url = await publicUrl(chainId);
  if (url === undefined) {
    throw new SluiceError(`Chain ${chainId} has no RPC URL.`, {
      hint: `Set ${variable} in the environment or in .env, or give the chain an "rpc" in the config.${orToken}`,
    });
  }
  const which = isLoopback(url) ? `the local node at ${url}` : `the public endpoint ${url}, which may be slow`;
  logger.warn(`Chain ${chainId} has no RPC URL, so it uses ${which}. Set ${variable} to use your own.${orToken}`);
  return [{ url, role: "sync" }];
}

/** The endpoints that the project names, which may be none. */
export function checkEndpoints(
  chainId: number,
  { endpoints, missingVariables }: EvmChainSettings,
  logger: Logger,
): readonly RpcEndpoint[] {
  if (missingVariables.length > 0) {
    logger.warn(`Chain ${chainId}: an endpoint is left out, because ${describeUnset(missingVariables)}.`);
  }
  for (const { url, ws } of endpoints) {
    checkUrl(chainId, url, ["http", "https"]);
    if (ws !== undefined) checkUrl(chainId, ws, ["ws", "wss"]);
  }
  return endpoints;
}

export function describeUnset(names: readonly string[]): string {
  return `${names.join(", ")} ${names.length > 1 ? "are" : "is"} not set`;
}

async function publicUrl(chainId: number): Promise<string | undefined> {
  const chains = Object.values(await import("viem/chains"));
  return chains
    .flatMap((chain) =>
      typeof chain === "object" && "id" in chain && chain.id === chainId ? chain.rpcUrls.default.http : [],
    )
    .find((url) => URL.canParse(url) && (isLoopback(url) || !LOCAL_CHAIN_IDS.includes(chainId)));
}

function checkUrl(chainId: number, url: string, schemes: readonly string[]): void {
  if (URL.canParse(url) && schemes.includes(new URL(url).protocol.slice(0, -1))) return;
  // The URL is not shown: where it cannot be parsed, nothing tells its key from its host.
  throw new SluiceError(`Chain ${chainId} has an endpoint whose URL is not valid.`, {
    hint: `It must start with ${schemes.map((scheme) => `${scheme}://`).join(" or ")}.`,
  });
}
