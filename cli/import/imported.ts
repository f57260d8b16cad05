import type { AbiEvent } from "abitype";

/** One address of a contract. */
export type Deployment = {
  readonly chainId: number;
  readonly address: string;
  readonly startBlock: number;
  readonly rpcUrl?: string | undefined;
};

/** A contract to index. Its name and those of its parameters are still as the ABI's author wrote them. */
export type ImportedContract = {
  readonly name: string;
  readonly events: readonly AbiEvent[];
  readonly deployments: readonly Deployment[];
};

/** Tells the user something that was found, guessed or left out. */
export type Note = (line: string) => void;
