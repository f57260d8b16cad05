// What generated code is made of. It is written anew by each release, so none of this is a stable API.
export * as config from "./core/chain-config.js";
export * as core from "./core/types.js";
export * as testing from "../testing/api.js";
export * as v0 from "./v0/api.js";
export * as v1 from "./v1/api.js";
export * as v2 from "./v2/api.js";
export * as alpha from "./v3-alpha/api.js";
export type * as stellar from "../sources/stellar/types/api.js";
export type * as substrate from "../sources/substrate/handlers/api-types.js";
export type * as cosmos from "./v3/cosmos.js";
