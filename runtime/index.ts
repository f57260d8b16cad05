export { BigDecimal } from "./dialects/core/big-decimal.js";
export type { Client as EvmClient, ReadResult as EvmReadResult } from "./sources/evm/client/types.js";
export type { Address, Json, Logger } from "./dialects/core/types.js";
export { createEffect, experimental_createEffect } from "./dialects/effects/create-effect.js";
export { createMetadataEffect, tokenMetadata } from "./dialects/effects/metadata.js";
export type { MetadataEffect, MetadataEffectResult } from "./dialects/effects/metadata.js";
export { S } from "./dialects/effects/schemas/builders.js";
export type { TokenMetadataJson } from "./dialects/effects/token-metadata.js";
export type {
  Effect,
  EffectArgs,
  EffectCaller,
  EffectContext,
  EffectOptions,
  RateLimit,
} from "./dialects/effects/types.js";
export * as internal from "./dialects/internal.js";
export type { BlockEvent, OnBlockArgs, OnBlockOptions } from "./dialects/v2/types.js";
export { indexer } from "./dialects/v3/api.js";
export type { EvmCall, EvmTransaction } from "./dialects/v3/call-types.js";
export type {
  Entity,
  EntityName,
  Enum,
  EnumName,
  EvmChainId,
  EvmChainName,
  EvmContractName,
  EvmContractRegisterContext,
  EvmContractRegisterHandler,
  EvmContractRegisterOptions,
  EvmEvent,
  EvmOnBlockContext,
  EvmOnBlockHandler,
  EvmOnBlockOptions,
  EvmOnEventContext,
  EvmOnEventHandler,
  EvmOnEventOptions,
  EvmOnEventWhere,
  GeneratedTypes,
  GetWhereFilter,
  Indexer,
} from "./dialects/v3/types.js";
export { createTestIndexer, TestHelpers } from "./testing/api.js";
export type { TestIndexer } from "./testing/types.js";
