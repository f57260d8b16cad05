import type { Address, ContractAdders, EventModel, Logger, Model, OneOrMany, Spelling } from "../core/types.js";
import type { Indexer as V3Indexer } from "../v3/types.js";

export type Event<M extends Model, E extends EventModel> = {
  readonly contractName: string;
  readonly eventName: string;
  readonly params: E["params"];
  readonly chainId: M["chainId"];
  /** The contract that emitted the event. */
  readonly srcAddress: Address;
  readonly logIndex: number;
  readonly block: E["block"];
  readonly transaction: E["transaction"];
};

type ChainState<M extends Model> = { readonly id: M["chainId"]; readonly isLive: boolean };

/** `Base` is the context of v2 or v3, by the form that `getWhere` has. */
export type HandlerContext<M extends Model, Base> = Omit<Base, "chain" | "chains"> & {
  readonly chain: ChainState<M>;
  readonly chains: { readonly [Id in M["chainId"]]: ChainState<M> };
};

export type RegisterContext<M extends Model> = ContractAdders<M> & {
  readonly log: Logger;
  readonly chain: { readonly id: M["chainId"] };
};

export type Args<M extends Model, E extends EventModel, Context> = {
  readonly event: Event<M, E>;
  readonly context: Context;
};

export type Callback<M extends Model, E extends EventModel, Context> = (args: Args<M, E, Context>) => unknown;

export type EventFilters<M extends Model, E extends EventModel> =
  | OneOrMany<E["filter"]>
  | ((args: {
      readonly chainId: M["chainId"];
      /** Stands for all of the contract's addresses, later ones included. Pass it on; do not look inside. */
      readonly addresses: Address[];
    }) => OneOrMany<E["filter"]> | boolean);

type Options<M extends Model, E extends EventModel> = {
  /** Matches the event at any address. */
  readonly wildcard?: boolean;
  readonly eventFilters?: EventFilters<M, E>;
};

type EventApi<M extends Model, E extends EventModel, Context> = {
  readonly handler: (handler: Callback<M, E, Context>, options?: Options<M, E>) => void;
  /** Adds contracts that the event announces. They are indexed from the start of its block. */
  readonly contractRegister: (register: Callback<M, E, RegisterContext<M>>, options?: Options<M, E>) => void;
};

export type Contract<M extends Model, Name extends keyof M["contracts"], Context> = {
  readonly [E in keyof M["contracts"][Name] & string as Spelling<E>]: EventApi<M, M["contracts"][Name][E], Context>;
};

type Chains = V3Indexer["chains"];

export type Indexer = Pick<V3Indexer, "name" | "description" | "chainIds"> & {
  readonly chains: { readonly [Key in keyof Chains]: Omit<Chains[Key], "isRealtime"> & { readonly isLive: boolean } };
};
