// Written by "envio codegen", which overwrites any change.
import type * as $envio from "envio";
import type * as $api from "envio/dist/runtime/dialects/v2/api.js";
import type * as $model from "./model.js";
export declare const Delete: $api.Contract<$model.Model, "delete">;
export type Promise = $model.Promise_t;
export declare const Promise: $api.Contract<$model.Model, "Promise">;
/**
 * Ends a comment *\/ export const injected = 1; /*
 *  / and starts a line with a slash, "quotes", `ticks` and \ marks.
 */
type $class$ = $model.class_t;
export { $class$ as class };
export type Date = $model.Date_t;
export type Model = $model.Model_t;
type $string$ = $model.string_t;
export { $string$ as string };
export type handlerContext = $model.handlerContext_t;
type $typeof$ = $model.typeof_t;
export { $typeof$ as typeof };
/**
 * Ends a comment *\/ export const injected = 1; /*
 *  / and starts a line with a slash, "quotes", `ticks` and \ marks.
 */
export type Class = $model.class_t;
export type String = $model.string_t;
export type HandlerContext = $model.handlerContext_t;
export type Typeof = $model.typeof_t;
export type loaderContext = $api.LoaderContext<$model.Model>;
export type LoaderContext = $api.LoaderContext<$model.Model>;
export type contractRegistrations = $api.RegisterContext<$model.Model>;
export type ContractRegistrations = $api.RegisterContext<$model.Model>;
export type chain = $model.Model["chainId"];
export type Chain = $model.Model["chainId"];
export type eventLog<Params> = $api.AnyEvent<$model.Model, Params>;
export type EventLog<Params> = $api.AnyEvent<$model.Model, Params>;
export type Delete_New_event = $api.Event<$model.Model["contracts"]["delete"]["new"]>;
export type Delete_New_eventArgs = $model.Model["contracts"]["delete"]["new"]["params"];
export type Delete_New_block = $model.Model["contracts"]["delete"]["new"]["block"];
export type Delete_New_transaction = $model.Model["contracts"]["delete"]["new"]["transaction"];
export type Delete_New_handler<Loaded = unknown> = $api.Handler<$model.Model, $model.Model["contracts"]["delete"]["new"], Loaded>;
export type Delete_New_handlerArgs<Loaded = unknown> = $api.HandlerArgs<$model.Model, $model.Model["contracts"]["delete"]["new"], Loaded>;
export type Delete_New_loader<Loaded = unknown> = $api.Loader<$model.Model, $model.Model["contracts"]["delete"]["new"], Loaded>;
export type Delete_New_loaderArgs = $api.LoaderArgs<$model.Model, $model.Model["contracts"]["delete"]["new"]>;
export type Delete_New_contractRegister = $api.ContractRegister<$model.Model, $model.Model["contracts"]["delete"]["new"]>;
export type Delete_New_eventFilter = $model.Model["contracts"]["delete"]["new"]["filter"];
export type Delete_New_eventFilters = $api.EventFilters<$model.Model["contracts"]["delete"]["new"]>;
export type Delete_$Quoted_event = $api.Event<$model.Model["contracts"]["delete"]["$Quoted"]>;
export type Delete_$Quoted_eventArgs = $model.Model["contracts"]["delete"]["$Quoted"]["params"];
export type Delete_$Quoted_block = $model.Model["contracts"]["delete"]["$Quoted"]["block"];
export type Delete_$Quoted_transaction = $model.Model["contracts"]["delete"]["$Quoted"]["transaction"];
export type Delete_$Quoted_handler<Loaded = unknown> = $api.Handler<$model.Model, $model.Model["contracts"]["delete"]["$Quoted"], Loaded>;
export type Delete_$Quoted_handlerArgs<Loaded = unknown> = $api.HandlerArgs<$model.Model, $model.Model["contracts"]["delete"]["$Quoted"], Loaded>;
export type Delete_$Quoted_loader<Loaded = unknown> = $api.Loader<$model.Model, $model.Model["contracts"]["delete"]["$Quoted"], Loaded>;
export type Delete_$Quoted_loaderArgs = $api.LoaderArgs<$model.Model, $model.Model["contracts"]["delete"]["$Quoted"]>;
export type Delete_$Quoted_contractRegister = $api.ContractRegister<$model.Model, $model.Model["contracts"]["delete"]["$Quoted"]>;
export type Delete_$Quoted_eventFilter = $model.Model["contracts"]["delete"]["$Quoted"]["filter"];
export type Delete_$Quoted_eventFilters = $api.EventFilters<$model.Model["contracts"]["delete"]["$Quoted"]>;
export type Promise_Constructor_event = $api.Event<$model.Model["contracts"]["Promise"]["constructor"]>;
export type Promise_Constructor_eventArgs = $model.Model["contracts"]["Promise"]["constructor"]["params"];
export type Promise_Constructor_block = $model.Model["contracts"]["Promise"]["constructor"]["block"];
export type Promise_Constructor_transaction = $model.Model["contracts"]["Promise"]["constructor"]["transaction"];
export type Promise_Constructor_handler<Loaded = unknown> = $api.Handler<$model.Model, $model.Model["contracts"]["Promise"]["constructor"], Loaded>;
export type Promise_Constructor_handlerArgs<Loaded = unknown> = $api.HandlerArgs<$model.Model, $model.Model["contracts"]["Promise"]["constructor"], Loaded>;
export type Promise_Constructor_loader<Loaded = unknown> = $api.Loader<$model.Model, $model.Model["contracts"]["Promise"]["constructor"], Loaded>;
export type Promise_Constructor_loaderArgs = $api.LoaderArgs<$model.Model, $model.Model["contracts"]["Promise"]["constructor"]>;
export type Promise_Constructor_contractRegister = $api.ContractRegister<$model.Model, $model.Model["contracts"]["Promise"]["constructor"]>;
export type Promise_Constructor_eventFilter = $model.Model["contracts"]["Promise"]["constructor"]["filter"];
export type Promise_Constructor_eventFilters = $api.EventFilters<$model.Model["contracts"]["Promise"]["constructor"]>;
export type HandlerTypes_loaderArgs<Params> = $api.LoaderArgs<$model.Model, $api.AnyEventModel<$model.Model, Params>>;
export type HandlerTypes_contractRegisterArgs<Params> = $api.RegisterArgs<$model.Model, $api.AnyEventModel<$model.Model, Params>>;
export type HandlerTypes_contractRegister<Params> = $api.ContractRegister<$model.Model, $api.AnyEventModel<$model.Model, Params>>;
export type HandlerTypes_loader<Params, Loaded> = $api.Loader<$model.Model, $api.AnyEventModel<$model.Model, Params>, Loaded>;
export type HandlerTypes_handlerArgs<Params, Loaded> = $api.HandlerArgs<$model.Model, $api.AnyEventModel<$model.Model, Params>, Loaded>;
export type HandlerTypes_handler<Params, Loaded> = $api.Handler<$model.Model, $api.AnyEventModel<$model.Model, Params>, Loaded>;
export type HandlerTypes_eventConfig<Filters> = Omit<$api.Options<never>, "eventFilters"> & { readonly eventFilters?: Filters };
export type Block_t = $api.AnyEvent<$model.Model, unknown>["block"];
export type Transaction_t = $api.AnyEvent<$model.Model, unknown>["transaction"];
export declare const onBlock: $api.OnBlock<$model.Model>;
export declare const onTransaction: $api.OnTransaction<$model.Model>;
export declare const contractRegisterOnTransaction: $api.ContractRegisterOnTransaction<$model.Model>;
export type date = $model.Date_t;
export type promise = $model.Promise_t;
export type model = $model.Model_t;
export type BigDecimal = $envio.BigDecimal;
export declare const BigDecimal: typeof $envio.BigDecimal;
export declare const TestHelpers: $envio.internal.testing.TestHelpersOf<$model.Model, "nested">;
