// What generated code is made of. It is written anew by each release, so none of this is a stable API.
import { loadModule } from "./catalog.js";

export * as config from "./core/chain-config.js";
export * as core from "./core/types.js";
export * as testing from "../testing/api.js";
export type * as stellar from "./v3/ecosystems/stellar/types.js";
export type * as substrate from "./v3/ecosystems/substrate/types.js";
export type * as cosmos from "./v3/ecosystems/cosmos/types.js";

/** Loads a dialect's `api.ts`. */
export function adapter(dialect: string): unknown {
  return loadModule(dialect, "api");
}

// Packages that Sluice 0.1.0 generated reach their adapters by these names, and tests run them as they are.
// The list is closed: a new dialect has no such packages.
export type * as v0 from "./v0/api.js";
export type * as v1 from "./v1/api.js";
export type * as v2 from "./v2/api.js";
export type * as alpha from "./v3-alpha/api.js";

// eslint-disable-next-line no-restricted-syntax -- the closed list
for (const [name, dialect] of Object.entries({ v0: "v0", v1: "v1", v2: "v2", alpha: "v3-alpha" })) {
  Object.defineProperty(exports, name, { get: () => adapter(dialect) });
}
