import type { Client } from "../../sources/evm/client/types.js";
import type { BlockSelection, Header, HeaderOptions, Selection } from "../core/call-types.js";
import type { WithClient } from "../core/client-types.js";
import type { Added, Address, EntityOperations, Logger, Model, OneOrMany, Spelling } from "../core/types.js";
import type { EffectCaller } from "../effects/types.js";
import type { CallMethods } from "./call-types.js";

/** Codegen fills this in, in `.envio/types.d.ts`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it exists to be augmented
export interface GeneratedTypes {}

type FullModel = Model & {
  readonly chainName: string;
  readonly blockFields: object;
  readonly transactionFields: object;
};

type Ungenerated = Omit<FullModel, "contracts"> & {
  readonly contracts: { readonly 'Run "envio codegen" first': Model["contracts"][string] };
};

export type Project = GeneratedTypes extends { readonly model: infer M extends FullModel } ? M : Ungenerated;
type Contracts = Project["contracts"];

export type EntityName = keyof Project["entities"] & string;
export type Entity<Name extends EntityName> = Project["entities"][Name];
export type EnumName = keyof Project["enums"] & string;
export type Enum<Name extends EnumName> = Project["enums"][Name];
export type EvmChainId = Project["chainId"];
export type EvmChainName = Project["chainName"];
export type EvmContractName = keyof Contracts & string;

type EventName<C extends EvmContractName> = C extends unknown ? keyof Contracts[C] & string : never;

/** Looks up a key that the compiler cannot prove to be there while the contract is still a type parameter. */
export type At<Owner, Key> = Key extends keyof Owner ? Owner[Key] : never;

type Part<C, E, Key> = At<At<At<Contracts, C>, E>, Key>;

type Selected<All, Names> = Pick<All, (Names extends readonly (infer Name)[] ? Name : never) & keyof All>;

type EventOf<C, E, Fields> = {
  readonly contractName: C;
  readonly eventName: E;
  readonly params: Part<C, E, "params">;
  readonly chainId: EvmChainId;
  /** The contract that emitted the event. */
  readonly srcAddress: Address;
  readonly logIndex: number;
  readonly block: Fields extends Selection
    ? { readonly number: number } & Selected<Project["blockFields"], At<Fields, "block">>
    : Part<C, E, "block">;
  readonly transaction: Fields extends Selection
    ? Selected<Project["transactionFields"], At<Fields, "transaction">>
    : Part<C, E, "transaction">;
};

/** One event, or the union of all of a contract's, or of all contracts'. */
export type EvmEvent<C extends EvmContractName = EvmContractName, E extends string = string> = C extends unknown
  ? { [Name in EventName<C> & E]: EventOf<C, Name, undefined> }[EventName<C> & E]
  : never;

export type GetWhereFilter<Row> = {
  readonly [Field in keyof Row]?: { readonly _eq?: Row[Field]; readonly _in?: readonly Row[Field][] } & {
    readonly [Operator in "_gt" | "_gte" | "_lt" | "_lte"]?: NonNullable<Row[Field]>;
  };
};

type Common = {
  readonly log: Logger;
  readonly effect: EffectCaller;
  /** True in the pass that only warms the cache: its writes, logs and errors are dropped. */
  readonly isPreload: boolean;
  readonly chain: { readonly id: EvmChainId; readonly isRealtime: boolean };
};

export type EvmOnEventContext = Common &
  WithClient<Project> & {
    readonly [Name in EntityName as Exclude<Spelling<Name>, keyof Common>]: EntityOperations<Project, Entity<Name>> & {
      /** The rows that meet every condition, in the order of their ids. */
      readonly getWhere: (filter: GetWhereFilter<Entity<Name>>) => Promise<Entity<Name>[]>;
    };
  };

export type EvmContractRegisterContext = Added<Project, { readonly client: Client }> & {
  readonly log: Logger;
  readonly chain: { readonly id: EvmChainId } & {
    readonly [C in EvmContractName as Exclude<Spelling<C>, "id">]: { readonly add: (address: string) => void };
  };
};

type Conditions<C, E> = {
  readonly params?: OneOrMany<Part<C, E, "filter">>;
  readonly block?: { readonly number?: { readonly _gte?: number } };
};

type WhereChain<C> = { readonly id: EvmChainId } & {
  /** Stands for all of the contract's addresses, later ones included. Pass it on; do not look inside. */
  readonly [Name in Spelling<C>]: { readonly addresses: readonly Address[] };
};

export type EvmOnEventWhere<C extends EvmContractName, E extends EventName<C>> =
  Conditions<C, E> | ((args: { readonly chain: WhereChain<C> }) => Conditions<C, E> | boolean);

export type EvmOnEventOptions<C extends EvmContractName, E extends EventName<C>, Fields = undefined> = {
  readonly contract: C;
  readonly event: E;
  /** Matches the event at any address. */
  readonly wildcard?: boolean;
  readonly where?: EvmOnEventWhere<C, E>;
  /** Replaces the config's `field_selection` for this handler. */
  readonly fields?: Fields;
};

export type EvmContractRegisterOptions<
  C extends EvmContractName,
  E extends EventName<C>,
  Fields = undefined,
> = EvmOnEventOptions<C, E, Fields>;

export type EvmOnEventHandler<Event = EvmEvent> = (args: {
  readonly event: Event;
  readonly context: EvmOnEventContext;
}) => unknown;

export type EvmContractRegisterHandler<Event = EvmEvent> = (args: {
  readonly event: Event;
  readonly context: EvmContractRegisterContext;
}) => unknown;

type ChainInfo = {
  readonly id: EvmChainId;
  /** Such as "base". For a chain that has no known name, its id as text. */
  readonly name: string;
  readonly startBlock: number;
  readonly endBlock: number | undefined;
  readonly isRealtime: boolean;
};

type ContractInfo<C> = {
  readonly name: C;
  /** All of its ABI file, and the events that only the config has. */
  readonly abi: readonly unknown[];
  /** The config's, and those registered up to the block of the running handler. */
  readonly addresses: readonly Address[];
};

type BlockConditions = {
  /** `_every` counts from `_gte`, or else from the chain's start block. */
  readonly block?: { readonly number?: { readonly [Operator in "_gte" | "_lte" | "_every"]?: number } };
};

export type EvmOnBlockOptions = {
  /** For messages and metrics. */
  readonly name: string;
  readonly where?: (args: { readonly chain: Indexer["chains"][EvmChainId] }) => BlockConditions | boolean;
};

export type EvmOnBlockContext = EvmOnEventContext;

export type EvmOnBlockHandler<Block = unknown> = (args: {
  readonly block: { readonly number: number } & Block;
  readonly context: EvmOnBlockContext;
}) => unknown;

/** `indexer.substrate` and the like, for the ecosystems that the config has. */
type EcosystemApis = Project extends { readonly ecosystems: infer All }
  ? { readonly [Name in keyof All]: At<All[Name], "api"> }
  : unknown;

type EcosystemContractName = Project extends { readonly ecosystems: infer All }
  ? { [Name in keyof All]: At<All[Name], "contract"> }[keyof All] & string
  : never;

/** A handler's context on a chain that is not EVM. `Reads` is what its ecosystem adds to `context.chain`. */
export type EcosystemContext<Reads = unknown> = EvmOnEventContext & { readonly chain: Reads };

export type EcosystemRegisterContext<Contract extends string, Reads = unknown> = EvmContractRegisterContext & {
  readonly chain: Reads & { readonly [C in Spelling<Contract>]: { readonly add: (address: string) => void } };
};

/** What the options of every handler on such a chain may have. */
export type EcosystemOptions = {
  /** Confines the handler to these chains. Default: all of its ecosystem. */
  readonly chains?: readonly EvmChainId[];
};

/** A block handler runs at `startBlock`, and then at every `interval`-th block. */
export type EcosystemBlockOptions = EcosystemOptions & {
  /** Default: the chain's start block. */
  readonly startBlock?: number;
  /** Inclusive. Default: no end. */
  readonly endBlock?: number;
  /** Default: 1. */
  readonly interval?: number;
};

export type Indexer = EcosystemApis &
  CallMethods & {
    readonly name: string;
    readonly description: string | undefined;
    readonly chainIds: readonly EvmChainId[];
    readonly chains: {
      readonly [Key in EvmChainId | EvmChainName]: ChainInfo & {
        readonly [C in EvmContractName as Exclude<Spelling<C>, keyof ChainInfo>]: ContractInfo<C>;
      } & {
        readonly [C in EcosystemContractName as Exclude<Spelling<C>, keyof ChainInfo>]: {
          readonly name: C;
          readonly addresses: readonly string[];
        };
      };
    };
    /**
     * The handlers of one event run in the order in which they were registered.
     *
     * @example
     * indexer.onEvent({ contract: "Token", event: "Transfer" }, async ({ event, context }) => {
     *   context.Holder.set({ id: event.params.to });
     * });
     */
    readonly onEvent: <C extends EvmContractName, E extends EventName<C>, F extends Selection | undefined = undefined>(
      options: EvmOnEventOptions<C, E, F>,
      handler: EvmOnEventHandler<EventOf<C, E, F>>,
    ) => void;
    /** Adds contracts that the event announces. They are indexed from the start of its block. */
    readonly contractRegister: <
      C extends EvmContractName,
      E extends EventName<C>,
      F extends Selection | undefined = undefined,
    >(
      options: EvmContractRegisterOptions<C, E, F>,
      register: EvmContractRegisterHandler<EventOf<C, E, F>>,
    ) => void;
    /**
     * Runs after each block's events, on every chain unless `where` says otherwise.
     *
     * @example
     * indexer.onBlock({ name: "Hourly", where: () => ({ block: { number: { _every: 300 } } }) }, async ({ block, context }) => {
     *   context.Snapshot.set({ id: `${context.chain.id}-${block.number}` });
     * });
     */
    readonly onBlock: <
      F extends BlockSelection | undefined = undefined,
      Seconds extends number | undefined = undefined,
    >(
      options: EvmOnBlockOptions & HeaderOptions<F, Seconds>,
      handler: EvmOnBlockHandler<Header<Address, F, Seconds>>,
    ) => void;
  };
