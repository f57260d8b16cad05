import { createRequire } from "node:module";
import type * as viem from "viem";
import type { Keccak } from "../evm/keccak.js";

/** For the few callers that cannot wait for the quicker one. viem is slow to load, so it is loaded on use. */
export const keccak: Keccak = (data) => {
  const { keccak256 }: Pick<typeof viem, "keccak256"> = createRequire(__filename)("viem/utils");
  return keccak256(Buffer.from(data), "bytes");
};
