import type { Client } from "../../sources/evm/client/types.js";
import type { BlockSelection, Header, HeaderOptions } from "../core/call-types.js";
import type { WithClient } from "../core/client-types.js";
import type {
  Added,
  AllEvents,
  AnyEntity,
  ContractAdders,
  EntityOperations,
  EntityReads,
  EventModel,
  LooseLogger,
  Model,
  OneOrMany,
  Spelling,
} from "../core/types.js";
import type { EffectCaller } from "../effects/types.js";

export type EventLog<Params, Block, Transaction> = {
  readonly params: Params;
  readonly chainId: number;
  /** The contract that emitted the event. */
  readonly srcAddress: string;
  readonly logIndex: number;
  readonly block: Block;
  /** Only the fields that `field_selection` names. */
  readonly transaction: Transaction;
};

export type Event<E extends EventModel> = EventLog<E["params"], E["block"], E["transaction"]>;

export type { AllEvents };

/** An event with these parameters, and with the block and transaction fields that all events share. */
export type AnyEventModel<M extends Model, Params> = {
  readonly params: Params;
  readonly filter: unknown;
  readonly block: AllEvents<M>["block"];
  readonly transaction: AllEvents<M>["transaction"];
};

export type AnyEvent<M extends Model, Params> = Event<AnyEventModel<M, Params>>;

type Queries<Entity extends AnyEntity, Indexed> = {
  /** Finds rows by a field with `@index`, in the order of their ids. */
  readonly getWhere: {
    readonly [Field in keyof Entity & Indexed]: {
      readonly eq: (value: Entity[Field]) => Promise<Entity[]>;
      readonly gt: (value: NonNullable<Entity[Field]>) => Promise<Entity[]>;
      readonly lt: (value: NonNullable<Entity[Field]>) => Promise<Entity[]>;
    };
  };
};

type ChainState = { readonly isReady: boolean };

type Common<M extends Model> = {
  readonly log: LooseLogger;
  readonly effect: EffectCaller;
  /** True in the pass that only warms the cache: its writes, logs and errors are dropped. */
  readonly isPreload: boolean;
  readonly chains: { readonly [Id in M["chainId"]]: ChainState } & { readonly [id: number]: ChainState };
};

type EntityKey<M extends Model, Name> = Exclude<Spelling<Name>, keyof Common<M>>;

export type LoaderContext<M extends Model> = Common<M> &
  WithClient<M> & {
    readonly [Name in keyof M["entities"] & string as EntityKey<M, Name>]: EntityReads<M, M["entities"][Name]> &
      Queries<M["entities"][Name], M["indexed"][Name]>;
  };

export type HandlerContext<M extends Model> = Common<M> &
  WithClient<M> & {
    readonly [Name in keyof M["entities"] & string as EntityKey<M, Name>]: EntityOperations<M, M["entities"][Name]> &
      Queries<M["entities"][Name], M["indexed"][Name]>;
  };

export type RegisterContext<M extends Model> = ContractAdders<M> &
  Added<M, { readonly client: Client }> & { readonly log: LooseLogger };

export type LoaderArgs<M extends Model, E extends EventModel> = {
  readonly event: Event<E>;
  readonly context: LoaderContext<M>;
};

export type HandlerArgs<M extends Model, E extends EventModel, Loaded> = {
  readonly event: Event<E>;
  readonly context: HandlerContext<M>;
  /** What the loader returns for the state just before this event. */
  readonly loaderReturn: Loaded;
};

export type Loader<M extends Model, E extends EventModel, Loaded> = (
  args: LoaderArgs<M, E>,
) => Loaded | Promise<Loaded>;

export type Handler<M extends Model, E extends EventModel, Loaded> = (args: HandlerArgs<M, E, Loaded>) => unknown;

export type RegisterArgs<M extends Model, E extends EventModel> = {
  readonly event: Event<E>;
  readonly context: RegisterContext<M>;
};

export type ContractRegister<M extends Model, E extends EventModel> = (args: RegisterArgs<M, E>) => unknown;

export type EventFilters<E extends EventModel> =
  | OneOrMany<E["filter"]>
  | ((args: {
      readonly chainId: number;
      /** Stands for all of the contract's addresses, later ones included. Pass it on; do not look inside. */
      readonly addresses: string[];
    }) => OneOrMany<E["filter"]>);

export type Options<E extends EventModel> = {
  /** Matches the event at any address. */
  readonly wildcard?: boolean;
  readonly eventFilters?: EventFilters<E>;
  /** Has no effect. */
  readonly preRegisterDynamicContracts?: boolean;
};

export type EventApi<M extends Model, E extends EventModel> = {
  /**
   * @example
   * Token.Transfer.handler(async ({ event, context }) => {
   *   context.Holder.set({ id: event.params.to });
   * });
   */
  readonly handler: (handler: Handler<M, E, undefined>, options?: Options<E>) => void;
  /** The loaders of a whole batch run first and share their queries. */
  readonly handlerWithLoader: <Loaded>(
    options: Options<E> & { readonly loader: Loader<M, E, Loaded>; readonly handler: Handler<M, E, Loaded> },
  ) => void;
  /** Adds contracts that the event announces. They are indexed from the start of its block. */
  readonly contractRegister: (register: ContractRegister<M, E>, options?: Options<E>) => void;
};

export type Contract<M extends Model, Name extends keyof M["contracts"]> = {
  readonly [E in keyof M["contracts"][Name] & string as Spelling<E>]: EventApi<M, M["contracts"][Name][E]>;
};

export type BlockEvent<ChainId = number> = { readonly number: number; readonly chainId: ChainId };

export type OnBlockArgs<Context, ChainId = number> = { readonly block: BlockEvent<ChainId>; readonly context: Context };

export type OnBlockOptions<ChainId = number> = {
  /** For messages and metrics. */
  readonly name: string;
  readonly chain: ChainId;
  /** Counted from `startBlock`. Default: 1. */
  readonly interval?: number;
  /** Default: the chain's. Both bounds are inclusive. */
  readonly startBlock?: number;
  readonly endBlock?: number;
};

/** A block's handlers run after its events. */
export type OnBlock<M extends Model, Context = HandlerContext<M>> = <
  F extends BlockSelection | undefined = undefined,
  Seconds extends number | undefined = undefined,
>(
  options: OnBlockOptions<M["chainId"]> & HeaderOptions<F, Seconds>,
  handler: (args: {
    readonly block: BlockEvent<M["chainId"]> & Header<string, F, Seconds>;
    readonly context: Context;
  }) => unknown,
) => void;
