import { SluiceError } from "../../model/errors.js";

/** By its first letter, the length of an address's payload. A signed payload's varies. */
const LENGTHS = { G: 32, C: 32, M: 40, B: 33, L: 32, T: 32, X: 32, P: undefined } as const;

export type Prefix = keyof typeof LENGTHS;

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
const LETTERS = Buffer.from(ALPHABET);

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0);
  return crc;
});

const plain = Buffer.alloc(128);
const text = Buffer.alloc(208);

/** An address as SEP-23 writes it: a version byte, the payload and a CRC-16, in base 32. */
export function encodeStrkey(prefix: Prefix, payload: Uint8Array): string {
  const end = payload.length + 1;
  plain[0] = ALPHABET.indexOf(prefix) << 3;
  plain.set(payload, 1);
  let crc = 0;
  for (let i = 0; i < end; i++) crc = ((crc << 8) & 0xffff) ^ (CRC_TABLE[(crc >> 8) ^ (plain[i] ?? 0)] ?? 0);
  plain.writeUInt16LE(crc, end);

  let length = 0;
  let pending = 0;
  let bits = 0;
  for (let i = 0; i < end + 2; i++) {
    pending = (pending << 8) | (plain[i] ?? 0);
    for (bits += 8; bits >= 5; bits -= 5) text[length++] = LETTERS[(pending >> (bits - 5)) & 31] ?? 0;
  }
  if (bits > 0) text[length++] = LETTERS[(pending << (5 - bits)) & 31] ?? 0;
  return text.toString("latin1", 0, length);
}

/** The payload. Undefined unless the text is an address with one of the prefixes, and its checksum is right. */
export function decodeStrkey(address: string, ...prefixes: Prefix[]): Buffer | undefined {
  const prefix = prefixes.find((one) => address.startsWith(one));
  if (prefix === undefined || !/^[A-Z2-7]{56,69}$/.test(address)) return undefined;
  const bits = [...address].map((letter) => ALPHABET.indexOf(letter).toString(2).padStart(5, "0")).join("");
  const payload = Buffer.from(bits.match(/.{8}/g)?.map((byte) => parseInt(byte, 2)) ?? []).subarray(1, -2);
  return payload.length === LENGTHS[prefix] && encodeStrkey(prefix, payload) === address ? payload : undefined;
}

export function contractAddress(address: unknown): string {
  if (typeof address === "string" && decodeStrkey(address, "C") !== undefined) return address;
  throw new SluiceError(`"${String(address).slice(0, 100)}" is not the address of a Soroban contract.`, {
    hint: "One has 56 capitals and digits, starts with C, and ends in a checksum.",
  });
}

/** The `G…` account behind an `M…` address. Any other address is its own. */
export function baseAccount(address: string): string {
  const payload = decodeStrkey(address, "M");
  return payload === undefined ? address : encodeStrkey("G", payload.subarray(0, 32));
}
