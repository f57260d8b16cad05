import { createRequire } from "node:module";
import type * as viem from "viem";
import type { Chain, Contract, Project } from "../../model/project.js";
import { bySpelling, capitalize } from "../core/names.js";

function formatAddresses(addresses: readonly string[], { source }: Chain): readonly string[] {
  if (source.addressFormat === "lowercase") return addresses;
  // Few projects ask, and viem is slow to load.
  const { getAddress }: Pick<typeof viem, "getAddress"> = createRequire(__filename)("viem/utils");
  return addresses.map((address) => getAddress(address));
}

function describeContract({ name, triggers }: Contract, chain: Chain): object {
  const listed = chain.contracts.find(({ contract }) => contract === name)?.addresses ?? [];
  let addresses: readonly string[] | undefined;
  return {
    name,
    abi: triggers.map(({ abi }) => abi),
    get addresses() {
      return (addresses ??= Object.freeze([...formatAddresses(listed, chain)]));
    },
  };
}

/** `indexer.chains`. */
export function describeChains(project: Project, isReady: (chainId: number) => boolean): object {
  const describeChain = (chain: Chain): object => {
    const contracts = project.contracts.map((one): [string, object] => [one.name, describeContract(one, chain)]);
    return {
      ...Object.fromEntries(bySpelling(contracts, capitalize)),
      id: chain.id,
      startBlock: chain.startBlock,
      endBlock: chain.endBlock,
      get isRealtime() {
        return isReady(chain.id);
      },
    };
  };
  return Object.fromEntries(project.chains.map((chain) => [chain.id, describeChain(chain)]));
}
