import type { AbiParameter } from "viem";
import type { FormatAddress } from "./address.js";

/** Reads one ABI type straight from lower-case hex. Positions and sizes count hex digits. */
export type Reader = {
  readonly isDynamic: boolean;
  /** What it takes up in the head of the tuple or array around it. */
  readonly headSize: number;
  /** `at` is where the value itself starts. Throws `MalformedData`. */
  readonly read: (hex: string, at: number) => unknown;
};

export type ReaderOptions = {
  readonly tuples: "array" | "object";
  readonly formatAddress: FormatAddress;
  /** Hex digits that may still be decoded from this log. Offsets can overlap, so little data can describe a lot. */
  readonly budget: { left: number };
};

export class MalformedData extends Error {}

export const WORD = 64;
const OFFSET_PADDING = "0".repeat(WORD - 12);
const ZERO = "0".charCodeAt(0);
/** So many hex digits always make a safe integer. */
const SAFE_DIGITS = 13;
const FALSE = "0".repeat(WORD);
const TRUE = "1".padStart(WORD, "0");

export function createReader(param: AbiParameter, options: ReaderOptions): Reader {
  const array = /^(.*)\[(\d*)\]$/.exec(param.type);
  if (array !== null) {
    const [, type = "", length] = array;
    return arrayReader(createReader({ ...param, type }, options), length ? Number(length) : undefined, options);
  }
  if ("components" in param && param.type === "tuple") return tupleReader(param.components, options);
  if (param.type === "bytes") return bytesReader((digits) => `0x${digits}`, options);
  if (param.type === "string") return bytesReader((digits) => Buffer.from(digits, "hex").toString(), options);
  return { isDynamic: false, headSize: WORD, read: wordReader(param.type, options.formatAddress) };
}

/** Reads the member whose head is at `at`, in a tuple or array that starts at `base`. */
export function readMember(reader: Reader, hex: string, base: number, at: number): unknown {
  return reader.read(hex, reader.isDynamic ? base + 2 * readSize(hex, at) : at);
}

/** Copying it gives every object one shape, and makes a key such as `__proto__` an ordinary one. */
export function blankObject(keys: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(keys.map((key) => [key, undefined]));
}

function take(hex: string, at: number, size: number): string {
  if (at + size > hex.length) throw new MalformedData("the data is too short");
  return hex.slice(at, at + size);
}

function readSize(hex: string, at: number): number {
  const word = take(hex, at, WORD);
  if (!word.startsWith(OFFSET_PADDING)) throw new MalformedData("an offset or length is out of range");
  return parseInt(word.slice(OFFSET_PADDING.length), 16);
}

function spend({ budget }: ReaderOptions, digits: number): void {
  budget.left -= digits;
  if (budget.left < 0) throw new MalformedData("it would decode to far more than its own size");
}

/** Most of a word is padding, and parsing a `bigint` is slow for every digit. */
function readUnsigned(hex: string, at: number): bigint {
  const end = at + WORD;
  if (end > hex.length) throw new MalformedData("the data is too short");
  let first = at;
  while (first < end && hex.charCodeAt(first) === ZERO) first++;
  if (first === end) return 0n;
  if (end - first <= SAFE_DIGITS) return BigInt(parseInt(hex.slice(first, end), 16));
  return BigInt(`0x${hex.slice(first, end)}`);
}

function readBool(hex: string, at: number): boolean {
  const word = take(hex, at, WORD);
  if (word !== TRUE && word !== FALSE) throw new MalformedData("a bool is neither 0 nor 1");
  return word === TRUE;
}

/** As in viem, an integer is its whole word, and the padding of other types is not looked at. */
function wordReader(type: string, formatAddress: FormatAddress): Reader["read"] {
  if (type === "address") return (hex, at) => formatAddress(take(hex, at + 24, 40));
  if (type === "bool") return readBool;
  if (/^(uint|ufixed)/.test(type)) return readUnsigned;
  if (/^(int|fixed)/.test(type)) return (hex, at) => BigInt.asIntN(256, readUnsigned(hex, at));
  const size = 2 * (type === "function" ? 24 : Number(type.slice("bytes".length)));
  return (hex, at) => `0x${take(hex, at, size)}`;
}

function bytesReader(convert: (digits: string) => string, options: ReaderOptions): Reader {
  const read = (hex: string, at: number): string => {
    const digits = take(hex, at + WORD, 2 * readSize(hex, at));
    spend(options, digits.length);
    return convert(digits);
  };
  return { isDynamic: true, headSize: WORD, read };
}

function arrayReader(element: Reader, fixedLength: number | undefined, options: ReaderOptions): Reader {
  const isDynamic = fixedLength === undefined || element.isDynamic;
  const read = (hex: string, at: number): unknown[] => {
    const length = fixedLength ?? readSize(hex, at);
    const base = fixedLength === undefined ? at + WORD : at;
    if (length > 0) take(hex, base + (length - 1) * element.headSize, 0);
    spend(options, length * Math.max(element.headSize, WORD));
    const values: unknown[] = [];
    for (let i = 0; i < length; i++) values.push(readMember(element, hex, base, base + i * element.headSize));
    return values;
  };
  return { isDynamic, headSize: isDynamic ? WORD : fixedLength * element.headSize, read };
}

function tupleReader(components: readonly AbiParameter[], options: ReaderOptions): Reader {
  let size = 0;
  const members = components.map((component, i) => {
    const reader = createReader(component, options);
    const offset = size;
    size += reader.headSize;
    return { reader, offset, key: component.name || String(i) };
  });
  const blank = blankObject(members.map(({ key }) => key));
  const readArray = (hex: string, at: number): unknown[] =>
    members.map(({ reader, offset }) => readMember(reader, hex, at, at + offset));
  const readObject = (hex: string, at: number): Record<string, unknown> => {
    const value = { ...blank };
    for (const { reader, offset, key } of members) value[key] = readMember(reader, hex, at, at + offset);
    return value;
  };
  const isDynamic = members.some(({ reader }) => reader.isDynamic);
  return { isDynamic, headSize: isDynamic ? WORD : size, read: options.tuples === "array" ? readArray : readObject };
}
