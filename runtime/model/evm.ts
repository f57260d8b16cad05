import type { AbiEvent } from "abitype";
import type { BlockField, TransactionField } from "./evm-fields.js";

/** The ids of Anvil, Hardhat and Ganache. Public chains have claimed them too, but are never what is meant. */
export const LOCAL_CHAIN_IDS: readonly number[] = [1337, 31337];

/** An entry of a JSON ABI, unchecked. */
export type AbiEntry = Readonly<Record<string, unknown>>;

export type EvmEvent = {
  readonly kind: "evm-event";
  /** What handlers call it: the alias where the config gives one. `abi.name` is the name on the chain. */
  readonly name: string;
  readonly abi: AbiEvent;
  /** The key in `event.params` of each of the ABI's inputs. */
  readonly paramNames: readonly string[];
  readonly tuples: "array" | "object";
  readonly fields: FieldSelection;
  /** Loader labels from the config, by entity. */
  readonly labels: readonly EntityLabels[];
};

export type EntityLabels = {
  readonly entity: string;
  readonly labels: readonly string[];
  readonly arrayLabels: readonly string[];
};

/** Fields beyond a block's number, timestamp and hash, which every event has. */
export type FieldSelection = {
  readonly block: readonly BlockField[];
  readonly transaction: readonly TransactionField[];
};

export type EvmChainSettings = {
  readonly kind: "evm";
  readonly addressFormat: "checksum" | "lowercase";
  /** In order of preference. Empty where the project names none. */
  readonly endpoints: readonly RpcEndpoint[];
  /** Variables that a URL or header needs and that are unset. Codegen does without them; indexing cannot. */
  readonly missingVariables: readonly string[];
  /** Set where HyperSync is the source. The endpoints then serve only the head, or stand in while it fails. */
  readonly hypersync?: HyperSyncSettings;
};

export type HyperSyncSettings = {
  readonly url: string;
  /** A secret. */
  readonly token?: string;
};

/** Settings that are left out take the source's defaults. */
export type RpcEndpoint = {
  readonly url: string;
  readonly role: "sync" | "fallback" | "realtime";
  readonly ws?: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** The part of the history that this node holds, both ends inclusive. */
  readonly fromBlock?: number;
  readonly toBlock?: number;
  /** The count at which this node cuts off an `eth_getLogs` answer without saying so. */
  readonly maxLogsPerResponse?: number;
  readonly initialSpanBlocks?: number;
  readonly maxSpanBlocks?: number;
  readonly backoffMs?: number;
  readonly timeoutMs?: number;
  readonly stallTimeoutMs?: number;
  readonly pollingIntervalMs?: number;
};

/** The payload of an item from an `evm-event` trigger. Dialects pass it on, or reshape it. */
export type EvmEventPayload = {
  readonly contractName: string;
  readonly eventName: string;
  readonly chainId: number;
  readonly srcAddress: string;
  readonly logIndex: number;
  readonly params: Readonly<Record<string, unknown>>;
  readonly block: { readonly number: number; readonly timestamp: number; readonly hash: string } & {
    readonly [Name in BlockField]?: unknown;
  };
  readonly transaction: { readonly [Name in TransactionField]?: unknown };
};
