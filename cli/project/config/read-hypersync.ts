import { readText } from "../../../runtime/model/environment.js";
import { type HyperSyncSettings, LOCAL_CHAIN_IDS } from "../../../runtime/model/evm.js";
import { isLoopback } from "../../../runtime/sources/rpc/credentials.js";
import type { ConfigContext } from "./config-context.js";
import { type ChainConfig, listOf, type Located } from "./config-shape.js";
import { type Endpoints, isUrl } from "./read-endpoints.js";

/** Adds HyperSync to a chain's RPC settings, unless the project has chosen RPC as the source. */
export function withHyperSync(
  rpc: Endpoints,
  { entry, node }: Located<ChainConfig>,
  { env, problems }: ConfigContext,
): Endpoints & { hypersync?: HyperSyncSettings } {
  if (readText(env, `ENVIO_RPC_URL_${entry.id}`) !== undefined) return rpc;
  const given = entry.hypersync_config;
  const roles = listOf(entry.rpc).map((each) => (typeof each === "string" ? undefined : each.for));
  if (entry.rpc_config !== undefined || roles.includes("sync")) {
    if (given) node.get("hypersync_config").warn("hypersync_config is ignored: this chain names an RPC to sync from.");
    return rpc;
  }

  const token = readText(env, "ENVIO_API_TOKEN");
  if (token !== undefined && !/^[\x21-\x7e]+$/.test(token)) {
    problems.error(undefined, "ENVIO_API_TOKEN has a space, or a character that HTTP does not allow.");
  }
  const urlNode = node.get("hypersync_config", given?.url === undefined ? "endpoint_url" : "url");
  const url = given?.url ?? given?.endpoint_url;
  if (urlNode.unset.length > 0) return { ...rpc, missingVariables: [...rpc.missingVariables, ...urlNode.unset] };
  if (url === undefined || url === "") {
    // A node on this machine is a local chain or a fork, whatever its id, and HyperSync has another chain's blocks.
    const isLocal = rpc.endpoints.some((each) => URL.canParse(each.url) && isLoopback(each.url));
    const isRpcEnough = token === undefined && roles.includes(undefined);
    if (isLocal || isRpcEnough || LOCAL_CHAIN_IDS.includes(entry.id)) return rpc;
    return { ...rpc, hypersync: { url: `https://${entry.id}.hypersync.xyz`, token } };
  }
  if (!isUrl(url, "http")) {
    urlNode.error("A HyperSync URL must start with http:// or https://, and have a host and no spaces.");
    return rpc;
  }
  const isPrivate = new URL(url).protocol === "https:" || isLoopback(url);
  if (token !== undefined && !isPrivate) urlNode.warn("ENVIO_API_TOKEN is not sent to this URL, which is not https.");
  return { ...rpc, hypersync: { url, token: isPrivate ? token : undefined } };
}
