import type { EcosystemChain } from "../../model/ecosystem.js";
import type { EvmEvent } from "../../model/evm.js";

export type SubstrateChain = EcosystemChain<SubstrateSettings>;

/** What the config says of a Substrate chain. Plain JSON. */
export type SubstrateSettings = {
  /** Absolute: a folder with a file for each runtime, or one such file. It need not exist yet. */
  readonly metadataPath: string;
  readonly typesBundle?: Readonly<Record<string, unknown>>;
  readonly ss58Prefix: number;
  /** Of 20-byte addresses. */
  readonly addressFormat: "checksum" | "lowercase";
  readonly contracts: readonly ContractSettings[];
};

export type ContractSettings = InkSettings | EvmSettings;

/** `metadata` is the contract's file, less its code. */
export type InkSettings = { readonly kind: "ink"; readonly name: string; readonly metadata: unknown };

export type EvmSettings = {
  readonly kind: "evm";
  readonly name: string;
  readonly events: readonly EvmEvent[];
  /** Arguments are laid out like the data of an event with nothing indexed, and so have the same types and decoder. */
  readonly functions: readonly EvmEvent[];
};
