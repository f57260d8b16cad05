import { SluiceError } from "../../model/errors.js";
import { capitalize, listNames } from "../../model/names.js";
import { show } from "../../model/values.js";
import { configuredAddresses, formatAddress } from "./configured.js";
import { currentProject, perProject } from "./registry.js";

export type ContractConfig = {
  readonly name: string;
  readonly abi: readonly unknown[];
  /** Those in the config, without the ones that handlers register. */
  readonly addresses: string[];
  readonly events: string[];
};

export type ChainConfig = {
  readonly startBlock: number;
  readonly confirmedBlockThreshold: number;
  readonly contracts: { readonly [name: string]: ContractConfig };
};

/** What Envio reports where the config names no threshold. */
const DEFAULT_THRESHOLD = 200;

const configsOf = perProject(({ chains, contracts }) => {
  const entries = chains.map((chain): [number, ChainConfig] => {
    const listed = contracts
      .filter(({ name }) => chain.contracts.some(({ contract }) => contract === name))
      .map((contract): ContractConfig => ({
        name: capitalize(contract.name),
        abi: contract.abi,
        addresses: configuredAddresses(contract, chain).map((address) => formatAddress(address, chain)),
        events: contract.triggers.map(({ name }) => name),
      }));
    const config = {
      startBlock: chain.startBlock,
      confirmedBlockThreshold: chain.reorgDepth ?? DEFAULT_THRESHOLD,
      contracts: Object.fromEntries(listed.map((contract) => [contract.name, contract])),
    };
    return [chain.id, config];
  });
  return new Map(entries);
});

/** `getConfigByChainId` and `getGeneratedByChainId`, from `generated/src/ConfigYAML`. */
export function chainConfig(chainId: number): ChainConfig {
  const configs = configsOf(currentProject("The config of a chain"));
  const config = configs.get(Number(chainId));
  if (config !== undefined) return config;
  throw new SluiceError(`The config has no chain ${show(chainId)}.`, {
    hint: listNames("It has", [...configs.keys()].map(String)),
  });
}
