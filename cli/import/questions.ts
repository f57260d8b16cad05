import type { AbiEvent } from "abitype";
import { SluiceError } from "../../runtime/model/errors.js";

/** What an import may need to know beyond its flags. */
export type Questions = {
  source(): Promise<"explorer" | "local">;
  abiFile(): Promise<string>;
  chainId(): Promise<number>;
  address(): Promise<string>;
  rpcUrl(): Promise<string | undefined>;
  name(suggested: string): Promise<string>;
  events(all: readonly AbiEvent[]): Promise<readonly AbiEvent[]>;
  next(): Promise<"done" | "address" | "contract">;
};

function missing(flag: string): never {
  throw new SluiceError(`${flag} is missing, and there is no terminal to ask in.`);
}

export const withoutTerminal: Questions = {
  source: async () => "explorer",
  abiFile: async () => missing("--abi-file"),
  chainId: async () => missing("--blockchain"),
  address: async () => missing("--contract-address"),
  rpcUrl: async () => undefined,
  name: async (suggested) => suggested,
  events: async (all) => all,
  next: async () => "done",
};
