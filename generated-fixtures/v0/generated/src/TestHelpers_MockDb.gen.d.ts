// Written by "envio codegen", which overwrites any change.
import type * as $envio from "envio";
import type * as $model from "../model.js";
import type * as $generated from "../index.js";
export declare const createMockDb: (typeof $generated.TestHelpers.MockDb)["createMockDb"];
export type t = $envio.internal.testing.MockDb<$model.Model>;
