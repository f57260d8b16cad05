import { createKeccak } from "hash-wasm";

/** Text is hashed as UTF-8. */
export type Keccak = (data: string | Uint8Array) => Uint8Array;

export async function loadKeccak(): Promise<Keccak> {
  const hasher = await createKeccak(256);
  return (data) => hasher.init().update(data).digest("binary");
}

export function toHex(bytes: Uint8Array): string {
  return `0x${Buffer.from(bytes).toString("hex")}`;
}

export function fromHex(hex: string): Buffer {
  return Buffer.from(hex.slice(2), "hex");
}
