export { BigDecimal } from "./dialects/core/big-decimal.js";
export type { Address, Json, Logger } from "./dialects/core/types.js";
export * as internal from "./dialects/internal.js";
export { createEffect, createTestIndexer, experimental_createEffect, S, TestHelpers } from "./dialects/unsupported.js";
export { indexer } from "./dialects/v3/api.js";
export type {
  Entity,
  EntityName,
  Enum,
  EnumName,
  EvmChainId,
  EvmContractName,
  EvmContractRegisterContext,
  EvmContractRegisterHandler,
  EvmContractRegisterOptions,
  EvmEvent,
  EvmOnEventContext,
  EvmOnEventHandler,
  EvmOnEventOptions,
  EvmOnEventWhere,
  GeneratedTypes,
  GetWhereFilter,
  Indexer,
} from "./dialects/v3/types.js";
