// What generated code is made of. It is written anew by each release, so none of this is a stable API.
import { loadModule } from "./catalog.js";
import { namedAdapters } from "./named-adapters.js";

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

// The types of `namedAdapters`. Each value loads when it is asked for.
export type * as v0 from "./v0/api.js";
export type * as v1 from "./v1/api.js";
export type * as v2 from "./v2/api.js";
export type * as alpha from "./v3-alpha/api.js";

for (const [dialect, name] of namedAdapters) Object.defineProperty(exports, name, { get: () => adapter(dialect) });
