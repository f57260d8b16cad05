// Written by "envio codegen", which overwrites any change.
import type { internal } from "envio";
export type contract = internal.config.ContractConfig;
export type configYaml = internal.config.ChainConfig;
export declare const getConfigByChainId: typeof internal.config.chainConfig;
export declare const getGeneratedByChainId: typeof internal.config.chainConfig;
