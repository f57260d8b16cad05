// Written by "envio codegen", which overwrites any change.
import type * as $envio from "envio";
import type * as $model from "./model.js";
export type Well = $model.Well_t;
export declare const Well: $envio.internal.alpha.Contract<$model.Model, "Well", $envio.internal.alpha.HandlerContext<$model.Model, $envio.EvmOnEventContext>>;
export declare const Field: $envio.internal.alpha.Contract<$model.Model, "Field", $envio.internal.alpha.HandlerContext<$model.Model, $envio.EvmOnEventContext>>;
export type Field_Dug_event = $envio.internal.alpha.Event<$model.Model, $model.Model["contracts"]["Field"]["Dug"]>;
export type Field_Dug_eventLog = $envio.internal.alpha.Event<$model.Model, $model.Model["contracts"]["Field"]["Dug"]>;
export type Field_Dug_eventArgs = $model.Model["contracts"]["Field"]["Dug"]["params"];
export type Field_Dug_block = $model.Model["contracts"]["Field"]["Dug"]["block"];
export type Field_Dug_transaction = $model.Model["contracts"]["Field"]["Dug"]["transaction"];
export type Field_Dug_handler = $envio.internal.alpha.Callback<$model.Model, $model.Model["contracts"]["Field"]["Dug"], $envio.internal.alpha.HandlerContext<$model.Model, $envio.EvmOnEventContext>>;
export type Field_Dug_handlerArgs = $envio.internal.alpha.Args<$model.Model, $model.Model["contracts"]["Field"]["Dug"], $envio.internal.alpha.HandlerContext<$model.Model, $envio.EvmOnEventContext>>;
export type Field_Dug_contractRegister = $envio.internal.alpha.Callback<$model.Model, $model.Model["contracts"]["Field"]["Dug"], $envio.internal.alpha.RegisterContext<$model.Model>>;
export type Field_Dug_eventFilter = $model.Model["contracts"]["Field"]["Dug"]["filter"];
export type Field_Dug_eventFilters = $envio.internal.alpha.EventFilters<$model.Model, $model.Model["contracts"]["Field"]["Dug"]>;
export type Well_Drawn_event = $envio.internal.alpha.Event<$model.Model, $model.Model["contracts"]["Well"]["Drawn"]>;
export type Well_Drawn_eventLog = $envio.internal.alpha.Event<$model.Model, $model.Model["contracts"]["Well"]["Drawn"]>;
export type Well_Drawn_eventArgs = $model.Model["contracts"]["Well"]["Drawn"]["params"];
export type Well_Drawn_block = $model.Model["contracts"]["Well"]["Drawn"]["block"];
export type Well_Drawn_transaction = $model.Model["contracts"]["Well"]["Drawn"]["transaction"];
export type Well_Drawn_handler = $envio.internal.alpha.Callback<$model.Model, $model.Model["contracts"]["Well"]["Drawn"], $envio.internal.alpha.HandlerContext<$model.Model, $envio.EvmOnEventContext>>;
export type Well_Drawn_handlerArgs = $envio.internal.alpha.Args<$model.Model, $model.Model["contracts"]["Well"]["Drawn"], $envio.internal.alpha.HandlerContext<$model.Model, $envio.EvmOnEventContext>>;
export type Well_Drawn_contractRegister = $envio.internal.alpha.Callback<$model.Model, $model.Model["contracts"]["Well"]["Drawn"], $envio.internal.alpha.RegisterContext<$model.Model>>;
export type Well_Drawn_eventFilter = $model.Model["contracts"]["Well"]["Drawn"]["filter"];
export type Well_Drawn_eventFilters = $envio.internal.alpha.EventFilters<$model.Model, $model.Model["contracts"]["Well"]["Drawn"]>;
export declare const indexer: $envio.internal.alpha.Indexer;
export type Indexer = $envio.internal.alpha.Indexer;
export type contractRegistrations = $envio.internal.alpha.RegisterContext<$model.Model>;
export declare const onBlock: $envio.internal.v2.OnBlock<$model.Model, $envio.internal.alpha.HandlerContext<$model.Model, $envio.EvmOnEventContext>>;
export type ChainId = $envio.EvmChainId;
export type Entity<Name extends $envio.EntityName> = $envio.Entity<Name>;
export type Enum<Name extends $envio.EnumName> = $envio.Enum<Name>;
export type EvmEvent<C extends $envio.EvmContractName = $envio.EvmContractName, E extends string = string> = $envio.EvmEvent<C, E>;
export type EvmChainId = $envio.EvmChainId;
export type EvmOnEventContext = $envio.EvmOnEventContext;
export type EvmContractRegisterContext = $envio.EvmContractRegisterContext;
export type handlerContext = $envio.internal.alpha.HandlerContext<$model.Model, $envio.EvmOnEventContext>;
export type HandlerContext = $envio.internal.alpha.HandlerContext<$model.Model, $envio.EvmOnEventContext>;
export type Block_t = $envio.internal.v2.AnyEvent<$model.Model, unknown>["block"];
export type Transaction_t = $envio.internal.v2.AnyEvent<$model.Model, unknown>["transaction"];
export type Entities_Well_t = $model.Well_t;
export type BigDecimal = $envio.BigDecimal;
export declare const BigDecimal: typeof $envio.BigDecimal;
export declare const TestHelpers: $envio.internal.testing.TestHelpersOf<$model.Model, "nested">;
export declare const createTestIndexer: typeof $envio.createTestIndexer;
export type TestIndexer = $envio.TestIndexer;

declare module "envio" {
  export interface GeneratedTypes {
    readonly model: $model.Model;
  }
}
