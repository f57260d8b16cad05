import { createHash } from "node:crypto";
import { SluiceError } from "../../../model/errors.js";
import { show } from "../../../model/values.js";
import type { FormatAddress } from "../../evm/address.js";
import { fromHex, isHex, toHex } from "./cursor.js";
import type { FormatAccount } from "./decode.js";

const ALPHABET = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";
const SS58_PATTERN = new RegExp(`^[${ALPHABET}]{35,50}$`);
/** So many digits of base 58 fit a number, which saves most of the work on bigints. */
const CHUNK_DIGITS = 9;
const CHUNK = 58n ** BigInt(CHUNK_DIGITS);
const GENERATION_SIZE = 2 ** 16;

export const MAX_SS58_PREFIX = 16_383;

export function toSs58(account: Uint8Array, prefix: number): string {
  const head = prefix < 64 ? [prefix] : [((prefix & 0xfc) >> 2) | 0x40, (prefix >> 8) | ((prefix & 3) << 6)];
  const body = Buffer.concat([Buffer.from(head), account]);
  return toBase58(Buffer.concat([body, checksumOf(body)]));
}

/** The account behind an SS58 address of any chain, or behind 20 or 32 bytes in hex. */
export function accountBytes(address: unknown): Buffer | undefined {
  if (isHex(address)) return address.length === 42 || address.length === 66 ? fromHex(address) : undefined;
  if (typeof address !== "string" || !SS58_PATTERN.test(address)) return undefined;
  const bytes = fromBase58(address);
  const [body, checksum] = [bytes.subarray(0, -2), bytes.subarray(-2)];
  const account = body.subarray((body[0] ?? 0) < 64 ? 1 : 2);
  return account.length === 32 && checksumOf(body).equals(checksum) ? account : undefined;
}

/** SS58 with the chain's prefix, or lower-case hex for 20 bytes. */
export function canonicalAddress(address: unknown, prefix: number): string {
  const bytes = accountBytes(address);
  if (bytes !== undefined) return bytes.length === 20 ? toHex(bytes) : toSs58(bytes, prefix);
  throw new SluiceError(`${show(address)} is not an address.`, {
    hint: "An address is SS58 with a right checksum, or 0x and 20 or 32 bytes in hex.",
  });
}

/** For an address that a decoder gave. */
export function asCanonical(shown: string): string {
  return shown.startsWith("0x") ? shown.toLowerCase() : shown;
}

export function createAccountFormat(prefix: number, formatEvm: FormatAddress): FormatAccount {
  let [young, old] = [new Map<string, string>(), new Map<string, string>()];
  return (digits) => {
    if (digits.length === 40) return formatEvm(digits);
    let address = young.get(digits);
    if (address !== undefined) return address;
    if (young.size === GENERATION_SIZE) [old, young] = [young, new Map()];
    young.set(digits, (address = old.get(digits) ?? toSs58(Buffer.from(digits, "hex"), prefix)));
    return address;
  };
}

function checksumOf(body: Buffer): Buffer {
  return createHash("blake2b512").update("SS58PRE").update(body).digest().subarray(0, 2);
}

function toBase58(bytes: Buffer): string {
  const digits: string[] = [];
  for (let rest = BigInt(toHex(bytes)); rest > 0n; rest /= CHUNK) {
    let chunk = Number(rest % CHUNK);
    for (let i = 0; i < CHUNK_DIGITS; i++, chunk = Math.floor(chunk / 58)) digits.push(ALPHABET.charAt(chunk % 58));
  }
  while (digits.at(-1) === "1") digits.pop();
  for (let i = 0; bytes[i] === 0; i++) digits.push("1");
  return digits.reverse().join("");
}

function fromBase58(text: string): Buffer {
  const digits = [...text].reduce((sum, digit) => sum * 58n + BigInt(ALPHABET.indexOf(digit)), 0n).toString(16);
  const zeros = "00".repeat(text.length - text.replace(/^1+/, "").length);
  return Buffer.from(zeros + (digits.length % 2 === 0 ? digits : `0${digits}`), "hex");
}
