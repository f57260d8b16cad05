// `generated/src/bindings/Ethers`, which compiled ReScript calls. Each function declares exactly the parameters that
// it is passed, since curried code reads its `length`.
import { createRequire } from "node:module";
import type * as Viem from "viem";
import { SluiceError } from "../../model/errors.js";
import { show } from "../../model/values.js";

/** Loaded on first use: it takes longer than all else that handlers import. */
const viem = (): typeof Viem => createRequire(__filename)("viem");

export const ethAddressToString = (address: string): string => address;

export const ethAddressToStringLower = (address: string): string => address.toLowerCase();

/** The checksummed address. Undefined if the text is none, or is in mixed case with a wrong checksum. */
export function getAddressFromString(text: string): string | undefined {
  if (!/^0x[\da-fA-F]{40}$/.test(text)) return undefined;
  const address = viem().getAddress(text);
  return text === address || !/[a-f].*[A-F]|[A-F].*[a-f]/.test(text) ? address : undefined;
}

export function getAddressFromStringUnsafe(text: string): string {
  const address = getAddressFromString(text);
  if (address === undefined) throw new SluiceError(`${show(text)} is not an address.`);
  return address;
}

export const Constants = { zeroAddress: "0x0000000000000000000000000000000000000000" };

function fromString(text: string): bigint | undefined {
  try {
    return BigInt(text);
  } catch {
    return undefined;
  }
}

/** ReScript puts `$$` before a name that JavaScript has already. */
export const $$BigInt = {
  zero: 0n,
  fromInt: (value: number) => BigInt(value),
  fromString,
  fromStringUnsafe: (text: string) => BigInt(text),
  toString: (value: bigint) => value.toString(),
  toInt: (value: bigint) => (BigInt.asIntN(32, value) === value ? Number(value) : undefined),
  toFloat: (value: bigint) => Number(value),
  add: (a: bigint, b: bigint) => a + b,
  sub: (a: bigint, b: bigint) => a - b,
  mul: (a: bigint, b: bigint) => a * b,
  div: (a: bigint, b: bigint) => (b > 0n ? a / b : 0n),
  mod: (a: bigint, b: bigint) => (b > 0n ? a % b : 0n),
  pow: (a: bigint, b: bigint) => a ** b,
  eq: (a: bigint, b: bigint) => a === b,
  neq: (a: bigint, b: bigint) => a !== b,
  gt: (a: bigint, b: bigint) => a > b,
  gte: (a: bigint, b: bigint) => a >= b,
  lt: (a: bigint, b: bigint) => a < b,
  lte: (a: bigint, b: bigint) => a <= b,
};
