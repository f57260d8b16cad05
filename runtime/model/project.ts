import type { EcosystemSettings, EcosystemTrigger } from "./ecosystem.js";
import type { EvmCall, EvmContentTrigger } from "./evm-calls.js";
import type { AbiEntry, EvmChainSettings, EvmEvent } from "./evm.js";
import type { Schema } from "./schema.js";

/** A project in any dialect, normalised. Plain JSON. Variables that beat the config are already applied. */
export type Project = {
  readonly name: string;
  readonly description?: string;
  readonly paths: ProjectPaths;
  readonly dialect: Dialect;
  readonly schema: Schema;
  readonly contracts: readonly Contract[];
  /** In the config's order. */
  readonly chains: readonly Chain[];
  readonly ordering: "ordered" | "unordered";
  readonly rollbackOnReorg: boolean;
  readonly rawEvents: boolean;
  /** Effects that do not say otherwise run per chain. */
  readonly perChainEffects?: boolean;
  /** Handlers may not use the network, files, the clock or randomness. */
  readonly sandbox?: boolean;
  /** The most items that share one load phase. */
  readonly batchSize: number;
};

/** All absolute. */
export type ProjectPaths = {
  readonly root: string;
  readonly config: string;
  readonly schema: string;
  /** With the other files that describe contracts or chains. */
  readonly abis: readonly string[];
  /** Where codegen writes. */
  readonly output: string;
  /** A folder whose modules are all loaded as handlers, before the contracts' own. It need not exist. */
  readonly handlerFolder?: string;
};

/** Read by `runtime/dialects` and by codegen only: the engine, sources and store know no version. */
export type Dialect = {
  /** That of its folder in `runtime/dialects`. */
  readonly name: string;
  /** The Envio release whose behaviour applies, as `major.minor.patch`. */
  readonly version: string;
  /** The N of `3.0.0-alpha.N`, which can be 0. */
  readonly alpha?: number;
  /** Handlers double as loaders. */
  readonly preloadHandlers: boolean;
};

export type Contract = {
  readonly name: string;
  /** The absolute path of its handler module. */
  readonly handler?: string;
  readonly triggers: readonly Trigger[];
  readonly calls?: readonly EvmCall[];
  /** All of its ABI file, then the events that only the config has. For handlers to pass on: nothing is read from it. */
  readonly abi: readonly AbiEntry[];
};

/** Something that a contract does and a handler can follow. Each source reads only its own kinds. */
export type Trigger = EvmEvent;

/** The blocks `firstBlock`, `firstBlock + interval` and so on, each after its events. It belongs to no contract. */
export type BlockTrigger = {
  readonly kind: "block";
  readonly name: string;
  readonly firstBlock: number;
  readonly lastBlock: number | undefined;
  readonly interval: number;
};

export type AnyTrigger = Trigger | EvmContentTrigger | BlockTrigger | EcosystemTrigger;

export type Chain = {
  readonly id: number;
  readonly startBlock: number;
  /** `start_block: latest`, still to be resolved. Until then `startBlock` is 0. */
  readonly startsAtHead?: boolean;
  /** Inclusive. */
  readonly endBlock?: number;
  /** Blocks this far below the head are final. Unset, the node's own finalized block decides. */
  readonly reorgDepth?: number;
  /** Stay this many blocks behind the head. */
  readonly blockLag: number;
  /** Typed, but not indexed. */
  readonly skip: boolean;
  readonly contracts: readonly Deployment[];
  readonly source: ChainSettings;
};

/** How to read a chain, by the kind of chain. */
export type ChainSettings = EvmChainSettings | EcosystemSettings;

/** A contract on one chain. With no address it is there for dynamic registration or wildcard handlers. */
export type Deployment = {
  readonly contract: string;
  /** In the source's canonical form: lower case on EVM chains. No repeats. */
  readonly addresses: readonly string[];
  /** The contract's own start block, where the config gives one. */
  readonly startBlock?: number;
};
