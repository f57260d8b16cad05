import type { Scope } from "../../engine/handler.js";
import { isEcosystemChain } from "../../model/ecosystem.js";
import { bySpelling, capitalize } from "../../model/names.js";
import type { Chain, Contract, Project } from "../../model/project.js";
import type { Registration } from "../../store/store.js";
import { configuredAddresses, formatAddress } from "../core/configured.js";
import { perProject } from "../core/registry.js";
import { chainNames } from "./chain-names.js";

/** What changes while a chain is indexed. */
export type ChainState = {
  isReady(chainId: number): boolean;
  /** In block order. */
  registrations(chainId: number): readonly Registration[];
};

/** Where the last handler ran. `indexer.chains` is read without a context, so it answers for that place. */
export const latest: { scope: Scope | undefined; blockNumber: number } = { scope: undefined, blockNumber: 0 };

export const runningState: ChainState = {
  isReady: (chainId) => latest.scope?.isReady(chainId) ?? false,
  registrations(chainId) {
    const { scope, blockNumber } = latest;
    return scope?.registrations(chainId, scope.chainId === chainId ? blockNumber : undefined) ?? [];
  },
};

/** `indexer.chains`. */
export const chainsOf = perProject((project) => describeChains(project, runningState, "isRealtime"));

type Named = Pick<Contract, "name" | "abi">;

/** With those of other ecosystems, which only their chains list. */
export function allContracts({ contracts, chains }: Project): Named[] {
  const others = chains.filter(isEcosystemChain).flatMap((chain) => chain.contracts.map(({ contract }) => contract));
  return [...contracts, ...[...new Set(others)].map((name) => ({ name, abi: [] }))];
}

function describeContract(contract: Named, chain: Chain, state: ChainState): object {
  let known: { readonly last: Registration | undefined; readonly addresses: readonly string[] } | undefined;
  return {
    name: contract.name,
    abi: contract.abi,
    get addresses() {
      const all = state.registrations(chain.id);
      if (known === undefined || known.last !== all.at(-1)) {
        const added = all.filter((one) => one.contract === contract.name).map(({ address }) => address);
        const addresses = [...configuredAddresses(contract, chain), ...added].map((one) => formatAddress(one, chain));
        known = { last: all.at(-1), addresses: Object.freeze(addresses) };
      }
      return known.addresses;
    },
  };
}

/** `indexer.chains`. Only the ids are enumerable, so that `Object.values` gives each chain once. */
export function describeChains(project: Project, state: ChainState, readyKey: "isRealtime" | "isLive"): object {
  const chains = {};
  for (const chain of project.chains) {
    const { id, startBlock, endBlock } = chain;
    const names = isEcosystemChain(chain) ? [] : chainNames(id);
    const contracts = allContracts(project).map((one): [string, object] => [
      one.name,
      describeContract(one, chain, state),
    ]);
    const value = {
      ...Object.fromEntries(bySpelling(contracts, capitalize)),
      id,
      name: names[0] ?? String(id),
      startBlock,
      endBlock,
      get [readyKey]() {
        return state.isReady(id);
      },
    };
    Object.defineProperty(chains, id, { value, enumerable: true });
    for (const name of names) Object.defineProperty(chains, name, { value });
  }
  return chains;
}
