import { readVariable } from "../../../runtime/model/environment.js";
import type { EvmChainSettings, RpcEndpoint } from "../../../runtime/model/evm.js";
import type { ConfigContext } from "./config-context.js";
import type { ConfigNode } from "./config-node.js";
import { locate, type ChainConfig, type EndpointConfig, type Located } from "./config-shape.js";

export type Endpoints = Pick<EvmChainSettings, "endpoints" | "missingVariables">;

type Written = readonly Located<string | EndpointConfig>[];

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;

/** With `sockets`, a URL may be a WebSocket's too. */
export function readEndpoints(chain: Located<ChainConfig>, context: ConfigContext, sockets = false): Endpoints {
  const { entry, node } = chain;
  const written = [...locate(entry.rpc_config, node.get("rpc_config")), ...locate(entry.rpc, node.get("rpc"))];
  return readService(`ENVIO_RPC_URL_${entry.id}`, written, context, sockets);
}

/** The endpoints of one service: the variable's if it is set, or else the config's. */
export function readService(variable: string, written: Written, context: ConfigContext, sockets = false): Endpoints {
  const { endpoints, missingVariables } = fromVariable(variable, context, sockets) ?? fromConfig(written, sockets);
  const { initialSpanBlocks, maxSpanBlocks } = context.overrides;
  return {
    endpoints: endpoints.map((endpoint) => ({
      ...endpoint,
      initialSpanBlocks: initialSpanBlocks ?? endpoint.initialSpanBlocks,
      maxSpanBlocks: maxSpanBlocks ?? endpoint.maxSpanBlocks,
    })),
    missingVariables,
  };
}

/** Nothing of the config's entries carries over: their headers and limits belong to other hosts. */
function fromVariable(variable: string, { env, problems }: ConfigContext, sockets: boolean): Endpoints | undefined {
  const found = readVariable(env, variable);
  if (found === undefined) return undefined;
  // A comma inside a URL's path or query separates nothing.
  const urls = found.value.replace(/,+$/, "").split(/\s*,\s+|\s*,(?=\w+:\/\/)/);
  if (!urls.every((url) => isUrl(url, "http") || (sockets && isUrl(url, "ws")))) {
    problems.error(undefined, `${found.name} must be an ${schemes(sockets)} URL, or several with commas between them.`);
  }
  return { endpoints: urls.map((url) => ({ url, role: "sync" })), missingVariables: [] };
}

function fromConfig(written: Written, sockets: boolean): Endpoints {
  const endpoints: RpcEndpoint[] = [];
  const missing: string[] = [];
  for (const each of written) {
    const config = typeof each.entry === "string" ? { url: each.entry } : each.entry;
    const settings = readSettings(config, each.node);
    const headers = Object.keys(config.headers ?? {}).map((name) => each.node.get("headers", name));
    const shared = [...(config.ws === undefined ? [] : [each.node.get("ws")]), ...headers].flatMap(
      ({ unset }) => unset,
    );
    locate(config.url, each.node.get("url")).forEach(({ entry: url, node: urlNode }, index) => {
      const unset = [...urlNode.unset, ...shared];
      missing.push(...unset);
      // `${BACKUP_URL:-}` is how a config makes an endpoint optional.
      if (unset.length > 0 || (url === "" && urlNode.interpolated)) return;
      if (!isUrl(url, "http") && !(sockets && isUrl(url, "ws"))) {
        const hint = isUrl(url, "ws") ? 'A WebSocket address goes under "ws", beside "url".' : undefined;
        urlNode.error(`An RPC URL must start with ${schemes(sockets)}, and have a host and no spaces.`, hint);
      }
      const role = config.for === "live" ? "realtime" : (config.for ?? (index === 0 ? "sync" : "fallback"));
      endpoints.push({ url, role, ...settings });
    });
  }
  return { endpoints, missingVariables: [...new Set(missing)] };
}

function readSettings(config: EndpointConfig, node: ConfigNode): Omit<RpcEndpoint, "url" | "role"> {
  const tuning = { ...config.unstable__sync_config, ...config };
  if (config.ws && node.get("ws").unset.length === 0 && !isUrl(config.ws, "ws")) {
    node.get("ws").error("ws must start with ws:// or wss://, and have a host and no spaces.");
  }
  for (const [name, value] of Object.entries(config.headers ?? {})) {
    if (!HEADER_NAME.test(name) || !HEADER_VALUE.test(value)) {
      node.get("headers", name).error("This header's name or value has a character that HTTP does not allow.");
    }
  }
  if ((config.to_block ?? Infinity) < (config.from_block ?? 0))
    node.get("to_block").error("to_block is before from_block.");
  const idle = (["backoff_multiplicative", "acceleration_additive"] as const).filter((key) => key in tuning);
  if (idle.length > 0) node.warn(`Ignoring ${idle.join(" and ")}: requests are sized by the node's answers.`);
  return {
    ws: config.ws || undefined,
    headers: config.headers,
    fromBlock: config.from_block,
    toBlock: config.to_block,
    maxLogsPerResponse: config.max_logs_per_response,
    initialSpanBlocks: tuning.initial_block_interval,
    maxSpanBlocks: tuning.interval_ceiling,
    backoffMs: tuning.backoff_millis,
    timeoutMs: tuning.query_timeout_millis,
    stallTimeoutMs: tuning.fallback_stall_timeout,
    pollingIntervalMs: tuning.polling_interval,
  };
}

function schemes(sockets: boolean): string {
  return sockets ? "http://, https://, ws:// or wss://" : "http:// or https://";
}

export function isUrl(text: string, scheme: "http" | "ws"): boolean {
  return new RegExp(`^${scheme}s?://\\S+$`, "i").test(text) && URL.canParse(text);
}
