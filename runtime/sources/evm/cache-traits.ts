import type { EvmChainSettings, EvmEventPayload } from "../../model/evm.js";
import type { ChainTraits } from "../cache/streams.js";
import type { Keccak } from "./keccak.js";
import { isActive } from "./selection.js";
import { ADDRESS_PADDING, topicConditions } from "./topic-filter.js";

/** The contract of an event, of a call, or of a transaction. */
type Addressed = { readonly srcAddress?: string; readonly to?: string; readonly transaction: { readonly to: string } };

/** What the chain cache needs to know of an EVM chain's items. */
export function evmTraits({ kind, addressFormat }: EvmChainSettings, keccak: Keccak): ChainTraits {
  let [shown, canonical] = ["", ""];
  return {
    decoding: { kind, addressFormat },

    addressOf(payload) {
      const own = payload as Addressed;
      const address = own.srcAddress ?? own.to ?? own.transaction.to;
      if (address !== shown) [shown, canonical] = [address, address.toLowerCase()];
      return canonical;
    },

    filterOf({ subscription, addresses }) {
      const topicsOf = (key: string, values: readonly unknown[]): ReadonlySet<string> =>
        topicConditions(subscription, { [key]: { values, contractAddresses: false } }, keccak)[0]?.topics ?? new Set();
      const alternatives = (subscription.filters ?? [{}]).map((filter) =>
        Object.entries(filter).map(([key, match]) => ({ key, ...match, topics: topicsOf(key, match.values) })),
      );
      return ({ blockNumber, payload }) =>
        alternatives.some((conditions) =>
          conditions.every(({ key, topics, contractAddresses }) => {
            // A decoded value encodes to its own topic first, also where it is a hash.
            const [topic = ""] = topicsOf(key, [(payload as EvmEventPayload).params[key]]);
            if (topics.has(topic)) return true;
            if (!contractAddresses || !topic.startsWith(ADDRESS_PADDING)) return false;
            return isActive(addresses, `0x${topic.slice(ADDRESS_PADDING.length)}`, blockNumber);
          }),
        );
    },
  };
}
