import type * as X from "@stellar/stellar-sdk/xdr";
import type { Value } from "../types/values.js";
import { addressOf, hexOf, textOf } from "./parts.js";

/** The cases of `ScVal`. A spec's simple types have the same numbers, up to `bytes`. */
export const SCV = {
  void: 1,
  u32: 3,
  i32: 4,
  bytes: 13,
  string: 14,
  symbol: 15,
  vec: 16,
  map: 17,
  address: 18,
} as const;

const join = (high: bigint, low: bigint): bigint => (high << 64n) | low;

export function plainValue(value: X.ScValWire): Value {
  switch (value.type) {
    case 0:
      return value.b;
    case 1:
      return null;
    case 2:
      return {
        errorType: value.error.type,
        code: value.error.type === 0 ? value.error.contractCode : value.error.code,
      };
    case 3:
      return value.u32;
    case 4:
      return value.i32;
    case 5:
      return value.u64;
    case 6:
      return value.i64;
    case 7:
      return value.timepoint;
    case 8:
      return value.duration;
    case 9:
      return join(value.u128.hi, value.u128.lo);
    case 10:
      return join(value.i128.hi, value.i128.lo);
    case 11:
    case 12: {
      const { hiHi, hiLo, loHi, loLo } = value.type === 11 ? value.u256 : value.i256;
      return [hiHi, hiLo, loHi, loLo].reduce(join);
    }
    case 13:
      return hexOf(value.bytes);
    case 14:
      return textOf(value.str);
    case 15:
      return textOf(value.sym);
    case 16:
      return (value.vec ?? []).map(plainValue);
    case 17: {
      const entries = value.map ?? [];
      const pairs = entries.map(({ key, val }) => [plainValue(key), plainValue(val)] as const);
      return entries.every(({ key }) => key.type === SCV.symbol) ? Object.fromEntries(pairs) : pairs;
    }
    case 18:
      return addressOf(value.address);
    default:
      // The rest are keys and entries of the ledger itself.
      return { scValType: value.type };
  }
}
