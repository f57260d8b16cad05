import type * as payloads from "../../../../sources/substrate/payloads.js";
import type { OneOrMany, Spelling } from "../../../core/types.js";
import type {
  EcosystemBlockOptions,
  EcosystemContext,
  EcosystemOptions,
  EcosystemRegisterContext,
} from "../../types.js";

export type * from "../../../../sources/substrate/payloads.js";

/** What codegen finds in the saved metadata and the contracts' files. A leaf is the union of the shapes it has had. */
export type Model = {
  /** By pallet and name, `params` and `args`. */
  readonly events: object;
  readonly calls: object;
  /** By `Pallet.Item`. */
  readonly storage: object;
  readonly constants: object;
  readonly apis: object;
  readonly contracts: object;
};

type At<Owner, Key> = Owner extends unknown ? (Key extends keyof Owner ? Owner[Key] : never) : never;
type Keys<Owner> = keyof Owner & string;
type Chosen<Owner, Name> = Name extends undefined ? Keys<Owner> : Name & string;
type ListAt<Owner, Key> = At<Owner, Key> & readonly unknown[];

type OfPallet<Base, Items, Pallet, Name, Key extends string> = Pallet extends string
  ? Name extends string
    ? Omit<Base, "pallet" | "name" | Key> & { readonly pallet: Pallet; readonly name: Name } & {
        readonly [K in Key]: At<At<Items, Pallet>, Name>;
      }
    : never
  : Base;

export type Event<M extends Model, Pallet = undefined, Name = undefined> = Pallet extends string
  ? OfPallet<payloads.EventPayload, M["events"], Pallet, Chosen<At<M["events"], Pallet>, Name>, "params">
  : payloads.EventPayload;

export type Call<M extends Model, Pallet = undefined, Name = undefined> = Pallet extends string
  ? OfPallet<payloads.CallPayload, M["calls"], Pallet, Chosen<At<M["calls"], Pallet>, Name>, "args">
  : payloads.CallPayload;

type Members<M extends Model, Contract, Group> = At<At<M["contracts"], Contract>, Group>;
type Part<M extends Model, Contract, Group, Name, Key> = At<At<Members<M, Contract, Group>, Name>, Key>;
type IsEvm<M extends Model, Contract> = Members<M, Contract, "kind"> extends "evm" ? true : false;
type InkContract<M extends Model> = { [C in Keys<M["contracts"]>]: IsEvm<M, C> extends true ? never : C }[Keys<
  M["contracts"]
>];

type OneEvent<M extends Model, Contract, Name> = Name extends string
  ? Omit<IsEvm<M, Contract> extends true ? payloads.EvmLogPayload : payloads.ContractEventPayload, "params"> & {
      readonly contractName: Contract;
      readonly eventName: Name;
      readonly params: Part<M, Contract, "events", Name, "params">;
    }
  : never;

export type ContractEvent<M extends Model, Contract, Name = undefined> = OneEvent<
  M,
  Contract,
  Chosen<Members<M, Contract, "events">, Name>
>;

type Input<M extends Model, Contract, Group, Name> = Name extends string
  ? payloads.Decoded<Name, Part<M, Contract, Group, Name, "args">> | payloads.Undecoded<Name>
  : never;

export type ContractCall<M extends Model, Contract, Name = undefined> = (IsEvm<M, Contract> extends true
  ? payloads.EvmCallBase
  : payloads.ContractCallBase) &
  (Input<M, Contract, "calls", Chosen<Members<M, Contract, "calls">, Name>> | payloads.Undecoded<never>);

export type Instantiation<M extends Model, Contract> = payloads.InstantiationBase &
  (Input<M, Contract, "constructors", Keys<Members<M, Contract, "constructors">>> | payloads.Undecoded<never>);

type Prefixes<List> = List extends readonly [...infer Start, unknown] ? readonly [...Start] | Prefixes<Start> : never;
type Storage<M extends Model, Name, Key> = At<At<M["storage"], Name>, Key>;
type StorageKeys<M extends Model, Name> = ListAt<At<M["storage"], Name>, "keys">;

type Entry<M extends Model, Name> = {
  /** A key of which the chain keeps only a hash is undefined. */
  readonly keys: Storage<M, Name, "storedKeys">;
  readonly value: Storage<M, Name, "stored">;
};

/** Reads of the state at the end of the item's block. Those of a batch's handlers are fetched together, and cached. */
export type Reads<M extends Model> = {
  /** @example await context.chain.getStorage("System.Account", event.params.to) */
  getStorage<Name extends Keys<M["storage"]>>(
    name: Name,
    ...keys: StorageKeys<M, Name>
  ): Promise<Storage<M, Name, "value">>;
  /** @example await context.chain.getStorageMany("System.Account", [[from], [to]]) */
  getStorageMany<Name extends Keys<M["storage"]>>(
    name: Name,
    keys: readonly StorageKeys<M, Name>[],
  ): Promise<Storage<M, Name, "value">[]>;
  /** All entries of a map, or those of a double map that start with these keys. */
  getEntries<Name extends Keys<M["storage"]>>(
    name: Name,
    ...keys: Prefixes<StorageKeys<M, Name>> & readonly unknown[]
  ): Promise<Entry<M, Name>[]>;
  /** Up to `limit` entries, at most 1,000. Pass `next` as `after` until it is undefined. */
  getEntryPage<Name extends Keys<M["storage"]>>(
    name: Name,
    options?: {
      readonly keys?: Prefixes<StorageKeys<M, Name>>;
      readonly limit?: number;
      readonly after?: string | undefined;
    },
  ): Promise<{ readonly entries: Entry<M, Name>[]; readonly next: string | undefined }>;
  getConstant<Name extends Keys<M["constants"]>>(name: Name): Promise<At<M["constants"], Name>>;
  /** @example await context.chain.callApi("AccountNonceApi.account_nonce", account) */
  callApi<Name extends Keys<M["apis"]>>(
    name: Name,
    ...args: ListAt<At<M["apis"], Name>, "args">
  ): Promise<At<At<M["apis"], Name>, "result">>;
  /** Any method whose last parameter is a block's hash, which is added. It gives the node's JSON. */
  rpc<Result = unknown>(method: string, ...params: unknown[]): Promise<Result>;
  /** Runs a message of an ink! contract without changing anything. */
  queryContract<Contract extends InkContract<M>, Message extends Keys<Members<M, Contract, "calls">>>(options: {
    readonly contract: Contract;
    readonly address: string;
    readonly message: Message;
    readonly args?: Part<M, Contract, "calls", Message, "args">;
    /** Default: the contract itself. */
    readonly sender?: string;
  }): Promise<Part<M, Contract, "calls", Message, "result">>;
};

export type Context<M extends Model> = EcosystemContext<Reads<M>>;
export type RegisterContext<M extends Model> = EcosystemRegisterContext<Keys<M["contracts"]>, Reads<M>>;

type Common = EcosystemOptions & {
  /** Nothing before this block is handled. */
  readonly startBlock?: number;
};
type Signed = {
  /** Of the extrinsic. */
  readonly signer?: OneOrMany<string>;
};
type Sent = {
  /** The account that the call ran as, behind any proxy or multisig. */
  readonly sender?: OneOrMany<string>;
};
type Judged = {
  /** Default: true, but "any" for an event, which goes by its extrinsic. Only "any" gets a call of unknown outcome. */
  readonly success?: boolean | "any";
};
type Addressed<Contract> = {
  readonly contract: Contract;
  /** Matches at any address. */
  readonly wildcard?: boolean;
};

type Conditions<Filter> = {
  readonly params?: OneOrMany<Filter>;
  readonly block?: { readonly number?: { readonly _gte?: number } };
};
type WhereChain<Contract> = { readonly id: number } & {
  readonly [Name in Spelling<Contract>]: { readonly addresses: readonly string[] };
};
type Where<Contract, Filter> = [Filter] extends [never]
  ? never
  : Conditions<Filter> | ((args: { readonly chain: WhereChain<Contract> }) => Conditions<Filter> | boolean);

type OnEvent<M extends Model, With> = <
  Pallet extends Keys<M["events"]> | undefined = undefined,
  Name extends Keys<At<M["events"], Pallet>> | undefined = undefined,
>(
  options: Common & Signed & Judged & { readonly pallet?: Pallet; readonly event?: Name },
  handler: (args: { readonly event: Event<M, Pallet, Name>; readonly context: With }) => unknown,
) => void;

type OnContractEvent<M extends Model, With> = <
  Contract extends Keys<M["contracts"]>,
  Name extends Keys<Members<M, Contract, "events">> | undefined = undefined,
>(
  options: Common &
    Signed &
    Sent &
    Addressed<Contract> & {
      readonly event?: Name;
      readonly where?: Where<Contract, Part<M, Contract, "events", Name, "filter">>;
    },
  handler: (args: { readonly event: ContractEvent<M, Contract, Name>; readonly context: With }) => unknown,
) => void;

type OnInstantiate<M extends Model, With> = <Contract extends InkContract<M>>(
  options: Common & Sent & Addressed<Contract> & { readonly codeHash?: OneOrMany<string> },
  handler: (args: { readonly instantiation: Instantiation<M, Contract>; readonly context: With }) => unknown,
) => void;

/** `indexer.substrate`. */
export type Api<M extends Model> = {
  /**
   * One event, or all of a pallet's, or with no pallet all that there are.
   *
   * @example
   * indexer.substrate.onEvent({ pallet: "Balances", event: "Transfer" }, async ({ event, context }) => {
   *   context.Transfer.set({ id: `${event.block.number}-${event.index}`, amount: event.params.amount });
   * });
   */
  readonly onEvent: OnEvent<M, Context<M>>;
  /** Calls at any depth of batches, proxies, multisigs and sudo, each with its own origin and outcome. */
  readonly onCall: <
    Pallet extends Keys<M["calls"]> | undefined = undefined,
    Name extends Keys<At<M["calls"], Pallet>> | undefined = undefined,
  >(
    options: Common & Signed & Sent & Judged & { readonly pallet?: Pallet; readonly call?: Name },
    handler: (args: { readonly call: Call<M, Pallet, Name>; readonly context: Context<M> }) => unknown,
  ) => void;
  /** Runs before the handlers of the extrinsic's calls and events. */
  readonly onExtrinsic: <Pallet extends Keys<M["calls"]> | undefined = undefined>(
    options: Common & Signed & Judged & { readonly pallet?: Pallet; readonly call?: Keys<At<M["calls"], Pallet>> },
    handler: (args: { readonly extrinsic: payloads.ExtrinsicPayload; readonly context: Context<M> }) => unknown,
  ) => void;
  /** Runs after the block's other handlers. */
  readonly onBlock: (
    options: EcosystemBlockOptions,
    handler: (args: { readonly block: payloads.BlockPayload; readonly context: Context<M> }) => unknown,
  ) => void;
  /** An ink! event or an EVM log. */
  readonly onContractEvent: OnContractEvent<M, Context<M>>;
  /** An ink! message or an Ethereum transaction. Check `isDecoded` before using `args`. */
  readonly onContractCall: <
    Contract extends Keys<M["contracts"]>,
    Name extends Keys<Members<M, Contract, "calls">> | undefined = undefined,
  >(
    options: Common &
      Signed &
      Sent &
      Judged &
      Addressed<Contract> & { readonly call?: Name; readonly selector?: OneOrMany<string> },
    handler: (args: { readonly call: ContractCall<M, Contract, Name>; readonly context: Context<M> }) => unknown,
  ) => void;
  readonly onInstantiate: OnInstantiate<M, Context<M>>;
  /** These three add contracts, with `context.chain.Token.add(address)`, from the start of the item's block. */
  readonly registerOnEvent: OnEvent<M, RegisterContext<M>>;
  readonly registerOnContractEvent: OnContractEvent<M, RegisterContext<M>>;
  readonly registerOnInstantiate: OnInstantiate<M, RegisterContext<M>>;
};

type SimulatedCommon = {
  readonly block?: Partial<payloads.Block>;
  readonly extrinsic?: Partial<payloads.Extrinsic>;
  readonly sender?: string;
  /** What the handler's reads give. */
  readonly reads?: { readonly [Name in keyof Reads<Model>]?: (...args: never[]) => unknown };
};

type Judgement = { readonly outcome?: payloads.Outcome };

type SimulatedOfPallets<Items, NameKey extends string, ValueKey extends string> = {
  [Pallet in Keys<Items>]: {
    [Name in Keys<Items[Pallet]>]: { readonly pallet: Pallet } & { readonly [K in NameKey]: Name } & {
      readonly [K in ValueKey]?: Partial<Items[Pallet][Name]>;
    };
  }[Keys<Items[Pallet]>];
}[Keys<Items>];

type SimulatedOfContracts<M extends Model, Group, NameKey extends string, ValueKey extends string> = {
  [Contract in Keys<M["contracts"]>]: {
    [Name in Keys<Members<M, Contract, Group>>]: { readonly contract: Contract } & { readonly [K in NameKey]: Name } & {
      readonly [K in ValueKey]?: Partial<Part<M, Contract, Group, Name, ValueKey>>;
    };
  }[Keys<Members<M, Contract, Group>>];
}[Keys<M["contracts"]>];

/** An entry of `simulate`. With only `extrinsic` it is an extrinsic, and with only `block` a block. */
export type Simulated<M extends Model> = SimulatedCommon &
  (
    | SimulatedOfPallets<M["events"], "event", "params">
    | (SimulatedOfPallets<M["calls"], "call", "args"> & Judgement)
    | (SimulatedOfContracts<M, "events", "event", "params"> & { readonly srcAddress?: string })
    | ((
        | SimulatedOfContracts<M, "calls", "call", "args">
        | { readonly contract: Keys<M["contracts"]>; readonly data: string }
      ) &
        Judgement & { readonly address?: string; readonly value?: bigint })
    | (SimulatedOfContracts<M, "constructors", "instantiation", "args"> & {
        readonly address?: string;
        readonly codeHash?: string;
      })
    | { readonly pallet?: undefined; readonly contract?: undefined }
  );
