import { formatAddress } from "../../dialects/core/configured.js";
import { payloadOf } from "../../dialects/core/subscribe.js";
import type { Item } from "../../model/item.js";
import type { Project } from "../../model/project.js";
import type { ChainRegistration } from "../memory-store.js";
import type { RawEventRow, RegistryRow } from "../types.js";

export function registrationRow(registration: ChainRegistration, { chains }: Project): RegistryRow {
  const { chainId, contract, blockNumber } = registration;
  const chain = chains.find(({ id }) => id === chainId) ?? chains[0];
  const address = chain === undefined ? registration.address : formatAddress(registration.address, chain);
  return {
    id: `${chainId}-${address}`,
    chain_id: chainId,
    contract_type: contract,
    contract_address: address,
    registering_event_block_number: blockNumber,
  };
}

export function rawEventRow(item: Item): RawEventRow {
  const { chainId, contractName, eventName, srcAddress, params } = payloadOf(item);
  return {
    id: `${chainId}-${item.blockNumber}-${item.index}`,
    chain_id: chainId,
    contract_name: contractName,
    event_name: eventName,
    block_number: item.blockNumber,
    block_timestamp: item.timestamp,
    log_index: item.index,
    src_address: srcAddress,
    params,
  };
}
