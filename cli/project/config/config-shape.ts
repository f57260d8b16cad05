import { z } from "zod";
import { blockFields, transactionFields } from "../../../runtime/model/evm-fields.js";
import { keysOf } from "../../../runtime/model/values.js";
import { CONFIG_MODULES } from "../ecosystems.js";
import type { ConfigNode } from "./config-node.js";

// The keys of every dialect at once. Each check's message is what it expects: `check-shape.ts` makes the sentence.

/** Block numbers are `integer` columns. */
const MAX_BLOCK = 2 ** 31 - 1;
/** A longer timer fires at once. */
const MAX_MILLISECONDS = 2 ** 31 - 1;

export const NUMBER_PATTERN = /^\+?(\d[\d_]*(\.\d+)?([eE]\+?\d+)?|0x[\da-fA-F]+)$/;
export const ADDRESS_PATTERN = /^0[xX][\da-fA-F]{40}$/;

const text = z.string("text");
const path = z.string("a path").min(1, "a path");
const url = z.string("a URL");
const address = z.string("an address").regex(ADDRESS_PATTERN, "an address (0x and 40 hex digits)");

function toNumber(value: unknown): unknown {
  if (typeof value !== "string" || !NUMBER_PATTERN.test(value)) return value;
  // Where a point groups thousands, 12.000 is not twelve.
  return /^[1-9]\d{0,2}\.000$/.test(value) ? value : Number(value.replaceAll("_", ""));
}

function integer(min: number, max: number = Number.MAX_SAFE_INTEGER, otherwise = ""): z.ZodType<number> {
  const expected = `a whole number from ${min} to ${max}${otherwise}`;
  return z.preprocess(toNumber, z.int(expected).min(min, expected).max(max, expected));
}

const flag = z.preprocess((value) => {
  if (typeof value !== "string") return value;
  return /^(true|yes|on)$/i.test(value) ? true : /^(false|no|off)$/i.test(value) ? false : value;
}, z.boolean("true or false"));

const block = integer(0, MAX_BLOCK);
/** Any other value counts as being of another kind, so that its error is the one about numbers. */
const latest = z.preprocess((value) => (value === "latest" ? value : null), z.string().pipe(z.literal("latest")));
const milliseconds = integer(1, MAX_MILLISECONDS);

function group<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape).join(" ");
  return z.strictObject(shape, { error: ({ code }) => (code === "unrecognized_keys" ? keys : "a group of keys") });
}

function list<Item extends z.ZodType>(item: Item): z.ZodArray<Item> {
  return z.array(item, 'a list, with "- " before each item');
}

function oneOrMore<Item extends z.ZodType>(item: Item): z.ZodUnion<readonly [Item, z.ZodArray<Item>]> {
  return z.union([item, list(item)]);
}

function optional<Type extends z.ZodType>(type: Type, description: string): z.ZodOptional<Type> {
  return type.optional().describe(description);
}

const fieldSelection = group({
  block_fields: optional(
    list(z.enum([...keysOf(blockFields), "number", "timestamp", "hash"])),
    "Fields of event.block. The number, timestamp and hash are always there.",
  ),
  transaction_fields: optional(list(z.enum(keysOf(transactionFields))), "Fields of event.transaction."),
});

const requiredEntity = group({
  name: text.describe("An entity in the schema."),
  labels: optional(oneOrMore(text), "Names under which a loader loads one row each."),
  arrayLabels: optional(oneOrMore(text), "Names under which a loader loads a list of rows."),
});

const event = group({
  event: optional(text, "A signature such as Transfer(address indexed from, uint256 value), or a name in the ABI."),
  name: optional(text, "What handlers call the event. Default: its name on the chain."),
  field_selection: optional(fieldSelection, "Block and transaction fields for this event."),
  requiredEntities: optional(list(requiredEntity), "Envio 0 and 1: what the event's loader may load."),
  isAsync: optional(flag, "Envio 1: the event has a handlerAsync."),
});

const call = group({
  call: text.describe("A signature such as transfer(address to, uint256 value) returns (bool), or a name in the ABI."),
  name: optional(text, "What handlers call it. Default: the function's name."),
  internal: optional(flag, "Also follow the calls that other contracts make. The node must serve traces."),
  field_selection: optional(fieldSelection, "Block and transaction fields for this call."),
});

const definition = {
  name: text.describe("What handlers call the contract."),
  abi_file_path: optional(path, "A JSON ABI, or a Hardhat or Foundry artifact, relative to this file."),
  handler: optional(path, "The module that registers the contract's handlers, relative to this file."),
  events: optional(list(event), "The events to index."),
  calls: optional(list(call), "The functions whose calls to index."),
};

const chainContract = group({
  ...definition,
  address: optional(oneOrMore(address), "One address or a list. Leave it out if handlers register the addresses."),
  start_block: optional(block, "The contract's first block, if later than the chain's."),
});

const tuning = {
  initial_block_interval: optional(integer(1), "Blocks in the first eth_getLogs request."),
  interval_ceiling: optional(integer(1), "The most blocks in one eth_getLogs request."),
  backoff_millis: optional(integer(0, MAX_MILLISECONDS), "The wait after a failed request, in milliseconds."),
  query_timeout_millis: optional(milliseconds, "How long a request may take, in milliseconds."),
  fallback_stall_timeout: optional(milliseconds, "Milliseconds with no new block before another endpoint is asked."),
  polling_interval: optional(milliseconds, "Milliseconds between checks for a new block."),
  backoff_multiplicative: optional(z.preprocess(toNumber, z.number("a number")), "Has no effect."),
  acceleration_additive: optional(integer(0), "Has no effect."),
};

const endpoint = group({
  url: oneOrMore(url).describe("The node's HTTP or HTTPS address, or several in order of preference."),
  for: optional(z.enum(["sync", "fallback", "realtime", "live"]), "What the endpoint is used for."),
  ws: optional(url, "A WebSocket address that announces new blocks."),
  headers: optional(z.record(z.string(), text, "a group of header names and values"), "Sent with every request."),
  from_block: optional(block, "The first block that this node holds."),
  to_block: optional(block, "The last block that this node holds."),
  max_logs_per_response: optional(integer(1), "The count at which this node silently cuts off a list of logs."),
  ...tuning,
  unstable__sync_config: optional(group(tuning), "Envio 0 and 1: where the tuning keys go."),
});

const hypersync = group({
  url: optional(url, "The server's address. Default: https://<id>.hypersync.xyz."),
  endpoint_url: optional(url, "An earlier name of url."),
});

const ecosystem = z.enum(["evm", ...Object.keys(CONFIG_MODULES)]);

const chain = group({
  id: integer(1).describe("The chain id."),
  start_block: z
    .union([integer(0, MAX_BLOCK, " or latest"), latest])
    .describe("The first block to index, or latest for the head at the first start."),
  end_block: optional(block, "The last block to index. Without it, indexing follows the head."),
  rpc: optional(oneOrMore(z.union([url, endpoint])), "A URL, an endpoint or a list. ENVIO_RPC_URL_<id> replaces it."),
  rpc_config: optional(endpoint, "An earlier name of rpc, for one entry."),
  contracts: optional(list(chainContract), "The contracts on this chain."),
  max_reorg_depth: optional(block, "Blocks this far below the head are final. Default: the node's finalized block."),
  confirmed_block_threshold: optional(block, "An earlier name of max_reorg_depth."),
  block_lag: optional(block, "Stay this many blocks behind the head. Default: 0."),
  skip: optional(flag, "Generate the chain's types, but do not index it."),
  ecosystem: optional(ecosystem, "The kind of chain. Default: the top-level ecosystem."),
  hypersync_config: optional(hypersync, "The HyperSync server, where it is not Envio's own for this chain id."),
});

const storage = z.union([
  flag,
  group({
    default: optional(flag, "Whether entities are stored here."),
    column_name_format: optional(z.enum(["original", "snake_case"]), "How columns are named. Default: original."),
  }),
]);

export const configShape = group({
  name: text.min(1, "a name").describe("The project's name."),
  description: optional(text, "What the project indexes."),
  compat: optional(text, "The Envio version that the project is written for. Without it, the version is detected."),
  schema: optional(path, "The schema, relative to this file. Default: schema.graphql."),
  output: optional(path, "Where generated code goes, relative to this file. Default: generated."),
  handlers: optional(path, "A folder whose modules are all loaded as handlers. Default with chains: src/handlers."),
  contracts: optional(list(group(definition)), "Contracts that chains refer to by name."),
  networks: optional(list(chain), "The chains to index, up to Envio 2."),
  chains: optional(list(chain), "The chains to index, from Envio 3."),
  field_selection: optional(fieldSelection, "Block and transaction fields for every event."),
  address_format: optional(z.enum(["checksum", "lowercase"]), "How handlers see addresses. Default: checksum."),
  unordered_multichain_mode: optional(flag, "Let each chain go at its own pace. Default with networks: false."),
  multichain: optional(z.enum(["ordered", "unordered"]), "The order across chains. Default with chains: unordered."),
  rollback_on_reorg: optional(flag, "Undo the rows of blocks that leave the chain. Default: true."),
  preload_handlers: optional(flag, "Run handlers an extra time, as their own loaders. Always on with chains."),
  full_batch_size: optional(integer(1), "The most events in one batch. Default: 5000."),
  raw_events: optional(flag, "Also store every event in the table raw_events."),
  storage: optional(
    group({
      postgres: optional(storage, "How entities are stored in PostgreSQL."),
      clickhouse: optional(storage, "Not supported: ignored with a warning."),
    }),
    "Where entities are stored.",
  ),
  ecosystem: optional(ecosystem, "The kind of every chain that names none. Default: evm."),
  event_decoder: optional(z.enum(["viem", "hypersync-client"]), "Has no effect."),
  save_full_history: optional(flag, "Keep every version of every row, for <Entity>_at and <Entity>_history."),
  sandbox: optional(flag, "Refuse the network, files, the clock and randomness in handlers, outside effects."),
  disable_default_cross_chain: optional(flag, "Entities without @crossChain, and effects, are kept per chain."),
});

/** What other ecosystems build their keys from. */
export const shapes = { text, path, url, flag, block, integer, group, list, oneOrMore, optional, endpoint, chain };

export type Config = z.output<typeof configShape>;
export type ChainConfig = z.output<typeof chain>;
export type ContractConfig = z.output<typeof chainContract>;
export type EventConfig = z.output<typeof event>;
export type EndpointConfig = z.output<typeof endpoint>;

/** A checked part of the config, and the node at which to report on it. */
export type Located<Entry> = { readonly entry: Entry; readonly node: ConfigNode };

export function listOf<Item>(value: Item | Item[] | undefined): Item[] {
  return value === undefined ? [] : Array.isArray(value) ? value : [value];
}

export function locate<Item>(value: Item | Item[] | undefined, node: ConfigNode): Located<Item>[] {
  return listOf(value).map((entry, index) => ({ entry, node: node.get(index) }));
}

export function chainEntries(config: Config, node: ConfigNode): Located<ChainConfig>[] {
  return [...locate(config.networks, node.get("networks")), ...locate(config.chains, node.get("chains"))];
}

/** The top-level ones, then each chain's. */
export function contractEntries(config: Config, node: ConfigNode): Located<ContractConfig>[] {
  const onChains = chainEntries(config, node).flatMap((each) =>
    locate(each.entry.contracts, each.node.get("contracts")),
  );
  return [...locate(config.contracts, node.get("contracts")), ...onChains];
}
