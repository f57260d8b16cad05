import { createRequire } from "node:module";
import type * as viem from "viem";
import type { Chain, Contract } from "../../model/project.js";

const checksummed = new Map<string, string>();

function checksum(address: string): string {
  let known = checksummed.get(address);
  if (known === undefined) {
    // Few projects ask, and viem is slow to load.
    const { getAddress }: Pick<typeof viem, "getAddress"> = createRequire(__filename)("viem/utils");
    checksummed.set(address, (known = getAddress(address)));
  }
  return known;
}

/** An address as the chain's events spell it. */
export function formatAddress(address: string, { source }: Chain): string {
  return source.kind !== "evm" || source.addressFormat === "lowercase" ? address : checksum(address);
}

export function configuredAddresses({ name }: Pick<Contract, "name">, chain: Chain): readonly string[] {
  return chain.contracts.find(({ contract }) => contract === name)?.addresses ?? [];
}
