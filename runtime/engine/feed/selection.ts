import type { Subscription } from "../../model/item.js";
import type { AddressSet, Selected } from "../../sources/source.js";

function filtersByAddress({ filters }: Subscription): boolean {
  return filters?.some((filter) => Object.values(filter).some((match) => match.contractAddresses)) ?? false;
}

/** Gives the subscriptions of one contract the same object, so that the source can ask for them together. */
function perContract(addressesOf: (contract: string) => AddressSet): (contract: string) => AddressSet {
  const sets = new Map<string, AddressSet>();
  return (contract) => {
    const set = sets.get(contract) ?? addressesOf(contract);
    sets.set(contract, set);
    return set;
  };
}

export function selectAll(
  subscriptions: readonly Subscription[],
  addressesOf: (contract: string) => AddressSet,
): Selected[] {
  const setOf = perContract(addressesOf);
  return subscriptions
    .map((subscription) => ({ subscription, addresses: setOf(subscription.contract) }))
    .filter(({ subscription, addresses }) => subscription.wildcard || addresses.size > 0);
}

/** What a range that was read without some addresses still lacks. */
export function selectAdded(
  subscriptions: readonly Subscription[],
  addedOf: (contract: string) => AddressSet,
  allOf: (contract: string) => AddressSet,
): Selected[] {
  const [added, all] = [perContract(addedOf), perContract(allOf)];
  return subscriptions.flatMap((subscription) => {
    const addresses = added(subscription.contract);
    if (addresses.size === 0) return [];
    // A filter may pair an old address with a new one, so it is asked again in full.
    if (filtersByAddress(subscription)) return [{ subscription, addresses: all(subscription.contract) }];
    return subscription.wildcard ? [] : [{ subscription, addresses }];
  });
}
