import { SluiceError } from "../../model/errors.js";
import type { Keccak } from "./keccak.js";

/** From 40 lower-case hex digits with no prefix to the address that handlers see. */
export type FormatAddress = (digits: string) => string;

const GENERATION_SIZE = 2 ** 17;
const LOWER_A = 0x61;
const CASE_BIT = 0x20;

export function canonicalAddress(address: string): string {
  if (typeof address === "string" && /^0x[\da-f]{40}$/i.test(address)) return address.toLowerCase();
  throw new SluiceError(`"${String(address).slice(0, 100)}" is not an address.`, {
    hint: "An address is 0x and 40 hex digits.",
  });
}

export function createAddressFormat(format: "checksum" | "lowercase", keccak: Keccak): FormatAddress {
  // `trim` flattens it. A pair of pointers into the log's data is slower to hash, and keeps that data alive.
  if (format === "lowercase") return (digits) => `0x${digits}`.trim();
  const text = Buffer.alloc(42, "0x");
  const body = text.subarray(2);
  // Two generations bound the cache and keep the busy addresses, with no bookkeeping on a hit.
  let young = new Map<string, string>();
  let old = new Map<string, string>();

  /** EIP-55. */
  function checksum(): string {
    const hash = keccak(body);
    for (let i = 0; i < 40; i++) {
      const char = body[i] ?? 0;
      if (char >= LOWER_A && (hash[i >> 1] ?? 0) & (i & 1 ? 0x08 : 0x80)) body[i] = char ^ CASE_BIT;
    }
    return text.toString("latin1");
  }

  return (digits) => {
    const known = young.get(digits);
    if (known !== undefined) return known;
    if (young.size === GENERATION_SIZE) [old, young] = [young, new Map()];
    body.write(digits, "latin1");
    // `digits` is a slice, and as a key it would keep all of its log's data alive.
    const key = body.toString("latin1");
    const address = old.get(key) ?? checksum();
    young.set(key, address);
    return address;
  };
}
