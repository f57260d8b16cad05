import type { Item, Subscription } from "../../model/item.js";
import { packageVersion } from "../../model/package-version.js";
import type { Selected } from "../source.js";
import { digest } from "./file-names.js";

/** The little that the cache must be told about a kind of chain. It never looks inside a payload itself. */
export type ChainTraits = {
  /** The chain's settings that change what a payload holds, as plain data. Never an endpoint or a key. */
  readonly decoding: unknown;
  /** The canonical address by which a subscription that is no wildcard selected the item. */
  addressOf(payload: Item["payload"]): string;
  /** For a subscription with `contractAddresses` filters: whether an item that more addresses selected passes them. */
  filterOf(selected: Selected): (item: Pick<Item, "blockNumber" | "payload">) => boolean;
};

/** What a subscription asks for, apart from blocks and addresses. */
export type Stream = {
  readonly key: string;
  readonly title: string;
  /** How its items depend on addresses: each on its own, on several at once through a filter, or not at all. */
  readonly addressing: "each" | "joint" | "none";
};

export function streamOf(subscription: Subscription, { decoding }: ChainTraits): Stream {
  const { id: _id, fromBlock: _fromBlock, trigger, ...rest } = subscription;
  // Labels say what to load from the database. A new release may decode differently.
  const asked = [packageVersion(), decoding, rest, { ...trigger, labels: undefined }];
  const isJoint = rest.filters?.some((filter) => Object.values(filter).some((match) => match.contractAddresses));
  return {
    key: digest(JSON.stringify(asked, (_, value: unknown) => (typeof value === "bigint" ? { $: `${value}` } : value))),
    title: [subscription.contract, trigger.name].filter(Boolean).join("."),
    addressing: isJoint ? "joint" : subscription.wildcard ? "none" : "each",
  };
}
