// Written by "envio codegen", which overwrites any change.
import type * as $envio from "envio";
import type * as $model from "../model.js";
import type * as $generated from "../index.js";
export declare const MockDb: (typeof $generated.TestHelpers)["MockDb"];
export declare const Addresses: (typeof $generated.TestHelpers)["Addresses"];
export declare const Field: (typeof $generated.TestHelpers)["Field"];
export declare const Well: (typeof $generated.TestHelpers)["Well"];
export type EventFunctions_mockEventData = $envio.internal.testing.MockEventData<$envio.internal.core.AllEvents<$model.Model>>;
export type EventFunctions_MockBlock_t = NonNullable<EventFunctions_mockEventData["block"]>;
export type EventFunctions_MockTransaction_t = NonNullable<EventFunctions_mockEventData["transaction"]>;
