// Written by "envio codegen", which overwrites any change.
import type * as $envio from "envio";
import type * as $model from "./model.js";
export declare const Delete: $envio.internal.v2.Contract<$model.Model, "delete">;
export type Promise = $model.Promise_t;
export declare const Promise: $envio.internal.v2.Contract<$model.Model, "Promise">;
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
export type loaderContext = $envio.internal.v2.LoaderContext<$model.Model>;
export type LoaderContext = $envio.internal.v2.LoaderContext<$model.Model>;
export type contractRegistrations = $envio.internal.v2.RegisterContext<$model.Model>;
export type ContractRegistrations = $envio.internal.v2.RegisterContext<$model.Model>;
export type chain = $model.Model["chainId"];
export type Chain = $model.Model["chainId"];
export type eventLog<Params> = $envio.internal.v2.AnyEvent<$model.Model, Params>;
export type EventLog<Params> = $envio.internal.v2.AnyEvent<$model.Model, Params>;
export type Delete_New_event = $envio.internal.v2.Event<$model.Model["contracts"]["delete"]["new"]>;
export type Delete_New_eventArgs = $model.Model["contracts"]["delete"]["new"]["params"];
export type Delete_New_block = $model.Model["contracts"]["delete"]["new"]["block"];
export type Delete_New_transaction = $model.Model["contracts"]["delete"]["new"]["transaction"];
export type Delete_New_handler<Loaded = unknown> = $envio.internal.v2.Handler<$model.Model, $model.Model["contracts"]["delete"]["new"], Loaded>;
export type Delete_New_handlerArgs<Loaded = unknown> = $envio.internal.v2.HandlerArgs<$model.Model, $model.Model["contracts"]["delete"]["new"], Loaded>;
export type Delete_New_loader<Loaded = unknown> = $envio.internal.v2.Loader<$model.Model, $model.Model["contracts"]["delete"]["new"], Loaded>;
export type Delete_New_loaderArgs = $envio.internal.v2.LoaderArgs<$model.Model, $model.Model["contracts"]["delete"]["new"]>;
export type Delete_New_contractRegister = $envio.internal.v2.ContractRegister<$model.Model, $model.Model["contracts"]["delete"]["new"]>;
export type Delete_New_eventFilter = $model.Model["contracts"]["delete"]["new"]["filter"];
export type Delete_New_eventFilters = $envio.internal.v2.EventFilters<$model.Model["contracts"]["delete"]["new"]>;
export type Delete_$Quoted_event = $envio.internal.v2.Event<$model.Model["contracts"]["delete"]["$Quoted"]>;
export type Delete_$Quoted_eventArgs = $model.Model["contracts"]["delete"]["$Quoted"]["params"];
export type Delete_$Quoted_block = $model.Model["contracts"]["delete"]["$Quoted"]["block"];
export type Delete_$Quoted_transaction = $model.Model["contracts"]["delete"]["$Quoted"]["transaction"];
export type Delete_$Quoted_handler<Loaded = unknown> = $envio.internal.v2.Handler<$model.Model, $model.Model["contracts"]["delete"]["$Quoted"], Loaded>;
export type Delete_$Quoted_handlerArgs<Loaded = unknown> = $envio.internal.v2.HandlerArgs<$model.Model, $model.Model["contracts"]["delete"]["$Quoted"], Loaded>;
export type Delete_$Quoted_loader<Loaded = unknown> = $envio.internal.v2.Loader<$model.Model, $model.Model["contracts"]["delete"]["$Quoted"], Loaded>;
export type Delete_$Quoted_loaderArgs = $envio.internal.v2.LoaderArgs<$model.Model, $model.Model["contracts"]["delete"]["$Quoted"]>;
export type Delete_$Quoted_contractRegister = $envio.internal.v2.ContractRegister<$model.Model, $model.Model["contracts"]["delete"]["$Quoted"]>;
export type Delete_$Quoted_eventFilter = $model.Model["contracts"]["delete"]["$Quoted"]["filter"];
export type Delete_$Quoted_eventFilters = $envio.internal.v2.EventFilters<$model.Model["contracts"]["delete"]["$Quoted"]>;
export type Promise_Constructor_event = $envio.internal.v2.Event<$model.Model["contracts"]["Promise"]["constructor"]>;
export type Promise_Constructor_eventArgs = $model.Model["contracts"]["Promise"]["constructor"]["params"];
export type Promise_Constructor_block = $model.Model["contracts"]["Promise"]["constructor"]["block"];
export type Promise_Constructor_transaction = $model.Model["contracts"]["Promise"]["constructor"]["transaction"];
export type Promise_Constructor_handler<Loaded = unknown> = $envio.internal.v2.Handler<$model.Model, $model.Model["contracts"]["Promise"]["constructor"], Loaded>;
export type Promise_Constructor_handlerArgs<Loaded = unknown> = $envio.internal.v2.HandlerArgs<$model.Model, $model.Model["contracts"]["Promise"]["constructor"], Loaded>;
export type Promise_Constructor_loader<Loaded = unknown> = $envio.internal.v2.Loader<$model.Model, $model.Model["contracts"]["Promise"]["constructor"], Loaded>;
export type Promise_Constructor_loaderArgs = $envio.internal.v2.LoaderArgs<$model.Model, $model.Model["contracts"]["Promise"]["constructor"]>;
export type Promise_Constructor_contractRegister = $envio.internal.v2.ContractRegister<$model.Model, $model.Model["contracts"]["Promise"]["constructor"]>;
export type Promise_Constructor_eventFilter = $model.Model["contracts"]["Promise"]["constructor"]["filter"];
export type Promise_Constructor_eventFilters = $envio.internal.v2.EventFilters<$model.Model["contracts"]["Promise"]["constructor"]>;
export type HandlerTypes_loaderArgs<Params> = $envio.internal.v2.LoaderArgs<$model.Model, $envio.internal.v2.AnyEventModel<$model.Model, Params>>;
export type HandlerTypes_contractRegisterArgs<Params> = $envio.internal.v2.RegisterArgs<$model.Model, $envio.internal.v2.AnyEventModel<$model.Model, Params>>;
export type HandlerTypes_contractRegister<Params> = $envio.internal.v2.ContractRegister<$model.Model, $envio.internal.v2.AnyEventModel<$model.Model, Params>>;
export type HandlerTypes_loader<Params, Loaded> = $envio.internal.v2.Loader<$model.Model, $envio.internal.v2.AnyEventModel<$model.Model, Params>, Loaded>;
export type HandlerTypes_handlerArgs<Params, Loaded> = $envio.internal.v2.HandlerArgs<$model.Model, $envio.internal.v2.AnyEventModel<$model.Model, Params>, Loaded>;
export type HandlerTypes_handler<Params, Loaded> = $envio.internal.v2.Handler<$model.Model, $envio.internal.v2.AnyEventModel<$model.Model, Params>, Loaded>;
export type HandlerTypes_eventConfig<Filters> = Omit<$envio.internal.v2.Options<never>, "eventFilters"> & { readonly eventFilters?: Filters };
export type Block_t = $envio.internal.v2.AnyEvent<$model.Model, unknown>["block"];
export type Transaction_t = $envio.internal.v2.AnyEvent<$model.Model, unknown>["transaction"];
export declare const onBlock: $envio.internal.v2.OnBlock<$model.Model>;
export declare const onTransaction: $envio.internal.v2.OnTransaction<$model.Model>;
export declare const contractRegisterOnTransaction: $envio.internal.v2.ContractRegisterOnTransaction<$model.Model>;
export type date = $model.Date_t;
export type promise = $model.Promise_t;
export type model = $model.Model_t;
export type BigDecimal = $envio.BigDecimal;
export declare const BigDecimal: typeof $envio.BigDecimal;
export declare const TestHelpers: $envio.internal.testing.TestHelpersOf<$model.Model, "nested">;
