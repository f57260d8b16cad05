import { fromHex, type Keccak } from "./keccak.js";
import type { LogFilter } from "./log-filter.js";

const BLOOM_BYTES = 256;

/** `blank` is what a block with no logs has, but some chains give it for blocks that do have logs. */
export type BloomVerdict = "excludes" | "may-match" | "blank";

/** Gives a function that tests a header's `logsBloom` against the filter. */
export function createBloomTest({ address, topics }: LogFilter, keccak: Keccak): (bloom: unknown) => BloomVerdict {
  const lists = [address, ...topics].filter((list) => list != null);
  const bitsByValue = new Map<string, number[]>();

  function bitsOf(value: string): number[] {
    let bits = bitsByValue.get(value);
    if (bits === undefined) {
      const hash = Buffer.from(keccak(fromHex(value)));
      bits = [0, 2, 4].map((at) => hash.readUInt16BE(at) % (8 * BLOOM_BYTES));
      bitsByValue.set(value, bits);
    }
    return bits;
  }

  return (bloom) => {
    const bytes = fromHex(typeof bloom === "string" ? bloom : "");
    if (bytes.length !== BLOOM_BYTES || bytes.every((byte) => byte === 0)) return "blank";
    const isSet = (bit: number): boolean => (bytes.readUInt8(BLOOM_BYTES - 1 - (bit >> 3)) & (1 << (bit & 7))) !== 0;
    return lists.every((list) => list.some((value) => bitsOf(value).every(isSet))) ? "may-match" : "excludes";
  };
}
