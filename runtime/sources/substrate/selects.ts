import type { EcosystemTrigger } from "../../model/ecosystem.js";
import type { Subscription } from "../../model/item.js";
import { evmTraits } from "../evm/cache-traits.js";
import type { Keccak } from "../evm/keccak.js";
import { isScheduled, type Schedule } from "../handler-options.js";
import type { Selected as AnySelected } from "../source.js";
import type { AnyCall, Extrinsic } from "./payloads.js";
import { asCanonical } from "./scale/addresses.js";
import type { SubstrateSettings } from "./settings.js";

/** What one handler asks for. What is left out matches anything, and addresses are canonical. */
export type Selects = {
  readonly kind: "event" | "call" | "extrinsic" | "block" | "contract-event" | "contract-call" | "instantiation";
  readonly pallet?: string | undefined;
  readonly name?: string | undefined;
  readonly signers?: readonly string[] | undefined;
  readonly senders?: readonly string[] | undefined;
  readonly selectors?: readonly string[] | undefined;
  readonly codeHashes?: readonly string[] | undefined;
  readonly success?: boolean | undefined;
  readonly blocks?: Schedule;
};

export type SubstrateTrigger = EcosystemTrigger<Selects>;
export type Selected = AnySelected<SubstrateTrigger>;

/** The members of any payload that a filter can look at. */
export type Filterable = Partial<Pick<Extrinsic, "signer" | "call">> & {
  readonly extrinsic?: Extrinsic | undefined;
  readonly success?: boolean | undefined;
  readonly sender?: string | undefined;
  readonly selector?: string;
  readonly codeHash?: string | undefined;
  readonly address?: string;
  readonly srcAddress?: string;
};

export function hasName({ pallet, name }: Selects, item: Pick<AnyCall, "pallet" | "name">): boolean {
  return (pallet === undefined || pallet === item.pallet) && (name === undefined || name === item.name);
}

export function hasBlock({ blocks }: Selects, number: number): boolean {
  return blocks !== undefined && isScheduled(blocks, number);
}

export function hasAddress({ subscription, addresses }: Selected, address: string, blockNumber: number): boolean {
  return subscription.wildcard || (addresses.activeFrom(asCanonical(address)) ?? Infinity) <= blockNumber;
}

/** All filters but those on names, blocks, the contract's address and an EVM log's parameters. */
export function passes({ signers, senders, selectors, codeHashes, success }: Selects, payload: Filterable): boolean {
  const isAmong = (list: readonly string[] | undefined, value: string | undefined): boolean =>
    list === undefined || (value !== undefined && list.includes(asCanonical(value)));
  const { extrinsic } = payload;
  // An event outside any extrinsic is part of nothing that failed.
  const hasSucceeded = "success" in payload ? payload.success : (extrinsic?.success ?? true);
  return (
    isAmong(signers, (extrinsic ?? payload).signer) &&
    isAmong(senders, payload.sender) &&
    isAmong(selectors, payload.selector) &&
    isAmong(codeHashes, payload.codeHash) &&
    // A call of unknown outcome passes, so that its handler can log that it is withheld.
    (success === undefined || hasSucceeded === undefined || success === hasSucceeded)
  );
}

/** The filter on an EVM log's parameters, as on Ethereum. */
export function paramFilterOf(
  { subscription, addresses }: Selected,
  { contracts, addressFormat }: SubstrateSettings,
  keccak: Keccak,
): (item: { blockNumber: number; payload: unknown }) => boolean {
  const contract = contracts.find(({ name }) => name === subscription.contract);
  const events = contract?.kind === "evm" ? contract.events : [];
  const trigger = events.find(({ name }) => name === subscription.trigger.selects.name);
  if (trigger === undefined || subscription.filters === undefined) return () => true;
  const onEthereum: Subscription = { ...subscription, trigger };
  const traits = evmTraits({ kind: "evm", addressFormat, endpoints: [], missingVariables: [] }, keccak);
  return traits.filterOf({ subscription: onEthereum, addresses });
}
