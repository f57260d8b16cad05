// Amounts are bigints in the smallest unit: 10,000,000 stroops are one lumen. Bytes and hashes are lower-case hex.

/** `native`, or `CODE:ISSUER`. */
export type Asset = string;

/** One of the many accounts that share a `G…` account. */
export type Muxed = { readonly address: string; readonly id: bigint };

export type Price = { readonly n: number; readonly d: number };

/** When a claimable balance can be claimed. Times are in seconds. */
export type Predicate =
  | { readonly type: "unconditional" }
  | { readonly type: "and" | "or" | "not"; readonly of: readonly Predicate[] }
  | { readonly type: "before" | "within"; readonly seconds: bigint };

export type SorobanError = { readonly errorType: number; readonly code: number };

/** A Soroban value. A map is an object if all its keys are symbols, and otherwise a list of `[key, value]`. */
export type Value = null | boolean | number | bigint | string | readonly Value[] | { readonly [key: string]: Value };
