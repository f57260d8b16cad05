import { createBLAKE2b, createXXHash64, type IHasher } from "hash-wasm";
import type { Hasher } from "./metadata/metadata.js";

export type Hashes = Readonly<Record<Hasher, (data: Uint8Array | string) => Buffer>>;

/** A hasher whose name ends in `concat` puts the data after its hash. */
export async function loadHashes(): Promise<Hashes> {
  const [short, long, ...seeded] = await Promise.all([
    createBLAKE2b(128),
    createBLAKE2b(256),
    ...[0, 1, 2, 3].map((seed) => createXXHash64(seed, 0)),
  ]);
  const digest = (hasher: IHasher, data: Uint8Array | string): Buffer =>
    Buffer.from(hasher.init().update(data).digest("binary"));
  const twox = (words: number, data: Uint8Array | string): Buffer =>
    Buffer.concat(seeded.slice(0, words).map((hasher) => digest(hasher, data).reverse()));
  return {
    "blake2-128": (data) => digest(short, data),
    "blake2-256": (data) => digest(long, data),
    "blake2-128-concat": (data) => Buffer.concat([digest(short, data), Buffer.from(data)]),
    "twox-128": (data) => twox(2, data),
    "twox-256": (data) => twox(4, data),
    "twox-64-concat": (data) => Buffer.concat([twox(1, data), Buffer.from(data)]),
    identity: (data) => Buffer.from(data),
  };
}
