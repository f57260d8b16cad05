import { SluiceError } from "../../../model/errors.js";
import type { Codec } from "../codec.js";
import type { Hashes } from "../hashes.js";
import type { Hasher, StorageEntry } from "../metadata/metadata.js";
import { Cursor, fromHex, toHex } from "../scale/cursor.js";
import { encode } from "../scale/encode.js";

const PREFIX_SIZE = 32;

/** How many bytes of hash each hasher gives, and whether the key itself follows. */
const LAYOUTS: Readonly<Record<Hasher, readonly [hashSize: number, hasKey: boolean]>> = {
  "blake2-128": [16, false],
  "blake2-256": [32, false],
  "blake2-128-concat": [16, true],
  "twox-128": [16, false],
  "twox-256": [32, false],
  "twox-64-concat": [8, true],
  identity: [0, true],
};

export const keepsKey = (hasher: Hasher): boolean => LAYOUTS[hasher][1];

/** With fewer keys than the entry has, it is the start that their entries share. */
export function storageKey(entry: StorageEntry, keys: readonly unknown[], what: string, hashes: Hashes): string {
  const parts = keys.map((key, i) => {
    const part = entry.keys[i];
    if (part === undefined) throw wrongKeyCount(entry, keys, what);
    return hashes[part.hasher](encode(part.type, key, `Key ${i + 1} of ${what}`));
  });
  return toHex(Buffer.concat([hashes["twox-128"](entry.prefix), hashes["twox-128"](entry.name), ...parts]));
}

export function wrongKeyCount(entry: StorageEntry, keys: readonly unknown[], what: string): SluiceError {
  const count = entry.keys.length;
  return new SluiceError(`${what} has ${count} ${count === 1 ? "key" : "keys"}, and was given ${keys.length}.`);
}

/** The keys in a storage key. One of which only a hash is kept is undefined. */
export function decodeKeys(entry: StorageEntry, key: string, { decoders }: Codec): unknown[] {
  const cursor = new Cursor(fromHex(key));
  cursor.skip(PREFIX_SIZE);
  const keys = entry.keys.map(({ hasher, type }) => {
    cursor.skip(LAYOUTS[hasher][0]);
    return keepsKey(hasher) ? decoders.of(type)(cursor) : undefined;
  });
  cursor.end();
  return keys;
}
