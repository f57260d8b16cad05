// Written by "envio codegen", which overwrites any change.
import type * as $envio from "envio";
import type * as $api from "envio/dist/runtime/dialects/v3-alpha/api.js";
import type * as $v2 from "envio/dist/runtime/dialects/v2/api.js";
import type * as $model from "./model.js";
export type Well = $model.Well_t;
export declare const Well: $api.Contract<$model.Model, "Well", $api.HandlerContext<$model.Model, $envio.EvmOnEventContext>>;
export declare const Field: $api.Contract<$model.Model, "Field", $api.HandlerContext<$model.Model, $envio.EvmOnEventContext>>;
export type Field_Dug_event = $api.Event<$model.Model, $model.Model["contracts"]["Field"]["Dug"]>;
export type Field_Dug_eventLog = $api.Event<$model.Model, $model.Model["contracts"]["Field"]["Dug"]>;
export type Field_Dug_eventArgs = $model.Model["contracts"]["Field"]["Dug"]["params"];
export type Field_Dug_block = $model.Model["contracts"]["Field"]["Dug"]["block"];
export type Field_Dug_transaction = $model.Model["contracts"]["Field"]["Dug"]["transaction"];
export type Field_Dug_handler = $api.Callback<$model.Model, $model.Model["contracts"]["Field"]["Dug"], $api.HandlerContext<$model.Model, $envio.EvmOnEventContext>>;
export type Field_Dug_handlerArgs = $api.Args<$model.Model, $model.Model["contracts"]["Field"]["Dug"], $api.HandlerContext<$model.Model, $envio.EvmOnEventContext>>;
export type Field_Dug_contractRegister = $api.Callback<$model.Model, $model.Model["contracts"]["Field"]["Dug"], $api.RegisterContext<$model.Model>>;
export type Field_Dug_eventFilter = $model.Model["contracts"]["Field"]["Dug"]["filter"];
export type Field_Dug_eventFilters = $api.EventFilters<$model.Model, $model.Model["contracts"]["Field"]["Dug"]>;
export type Well_Drawn_event = $api.Event<$model.Model, $model.Model["contracts"]["Well"]["Drawn"]>;
export type Well_Drawn_eventLog = $api.Event<$model.Model, $model.Model["contracts"]["Well"]["Drawn"]>;
export type Well_Drawn_eventArgs = $model.Model["contracts"]["Well"]["Drawn"]["params"];
export type Well_Drawn_block = $model.Model["contracts"]["Well"]["Drawn"]["block"];
export type Well_Drawn_transaction = $model.Model["contracts"]["Well"]["Drawn"]["transaction"];
export type Well_Drawn_handler = $api.Callback<$model.Model, $model.Model["contracts"]["Well"]["Drawn"], $api.HandlerContext<$model.Model, $envio.EvmOnEventContext>>;
export type Well_Drawn_handlerArgs = $api.Args<$model.Model, $model.Model["contracts"]["Well"]["Drawn"], $api.HandlerContext<$model.Model, $envio.EvmOnEventContext>>;
export type Well_Drawn_contractRegister = $api.Callback<$model.Model, $model.Model["contracts"]["Well"]["Drawn"], $api.RegisterContext<$model.Model>>;
export type Well_Drawn_eventFilter = $model.Model["contracts"]["Well"]["Drawn"]["filter"];
export type Well_Drawn_eventFilters = $api.EventFilters<$model.Model, $model.Model["contracts"]["Well"]["Drawn"]>;
export declare const indexer: $api.Indexer;
export type Indexer = $api.Indexer;
export type contractRegistrations = $api.RegisterContext<$model.Model>;
export declare const onBlock: $v2.OnBlock<$model.Model, $api.HandlerContext<$model.Model, $envio.EvmOnEventContext>>;
export type ChainId = $envio.EvmChainId;
export type Entity<Name extends $envio.EntityName> = $envio.Entity<Name>;
export type Enum<Name extends $envio.EnumName> = $envio.Enum<Name>;
export type EvmEvent<C extends $envio.EvmContractName = $envio.EvmContractName, E extends string = string> = $envio.EvmEvent<C, E>;
export type EvmChainId = $envio.EvmChainId;
export type EvmOnEventContext = $envio.EvmOnEventContext;
export type EvmContractRegisterContext = $envio.EvmContractRegisterContext;
export type handlerContext = $api.HandlerContext<$model.Model, $envio.EvmOnEventContext>;
export type HandlerContext = $api.HandlerContext<$model.Model, $envio.EvmOnEventContext>;
export type Block_t = $v2.AnyEvent<$model.Model, unknown>["block"];
export type Transaction_t = $v2.AnyEvent<$model.Model, unknown>["transaction"];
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
