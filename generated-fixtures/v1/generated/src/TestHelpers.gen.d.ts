// Written by "envio codegen", which overwrites any change.
import type * as $envio from "envio";
import type * as $model from "../model.js";
import type * as $generated from "../index.js";
export declare const MockDb: (typeof $generated.TestHelpers)["MockDb"];
export declare const Addresses: (typeof $generated.TestHelpers)["Addresses"];
export declare const Library: (typeof $generated.TestHelpers)["Library"];
export type EventFunctions_mockEventData = $envio.internal.testing.FlatMockEventData;
