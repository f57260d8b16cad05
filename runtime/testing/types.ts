// Users' compilers read this file, so it imports nothing that leads to another library's types.
import type { Block, Call, CallModel, CallsOf, Selection, Transaction } from "../dialects/core/call-types.js";
import type { Address, AnyEntity, EventModel, Model, Spelling } from "../dialects/core/types.js";
import type { EventLog as FlatEvent } from "../dialects/v1/types.js";
import type { Event as NestedEvent } from "../dialects/v2/types.js";
import type { GeneratedTypes, GetWhereFilter, Indexer } from "../dialects/v3/types.js";
import type { ClientStubs } from "../sources/evm/client/types.js";
import type { Addresses } from "./evm/addresses.js";

/** Leaving a member out and giving it as undefined mean the same. */
type Optional<Fields> = { readonly [Name in keyof Fields]?: Fields[Name] | undefined };

type Stubbed = {
  /** What `context.client` answers. */
  readonly client?: ClientStubs | undefined;
};

type Params<E extends { readonly params: unknown }> = E["params"] extends object ? Optional<E["params"]> : unknown;

export type RegistryRow = {
  readonly id: string;
  readonly chain_id: number;
  readonly contract_type: string;
  readonly contract_address: string;
  readonly registering_event_block_number: number;
};

export type RawEventRow = {
  readonly id: string;
  readonly chain_id: number;
  readonly contract_name: string;
  readonly event_name: string;
  readonly block_number: number;
  readonly block_timestamp: number;
  readonly log_index: number;
  readonly src_address: string;
  readonly params: unknown;
};

type MockReads<Row extends AnyEntity> = {
  readonly get: (id: Row["id"]) => Row | undefined;
  readonly getAll: () => Row[];
};

/** A database in memory that never changes: each write gives a new one. */
export type MockDb<M extends Model> = {
  readonly entities: {
    readonly [Name in keyof M["entities"] & string as Spelling<Name> | Uncapitalize<Name>]: MockReads<
      M["entities"][Name]
    > & {
      readonly set: (entity: M["entities"][Name]) => MockDb<M>;
      readonly delete: (id: M["entities"][Name]["id"]) => MockDb<M>;
    };
  };
  /** The contracts that handlers have registered. */
  readonly dynamicContractRegistry: MockReads<RegistryRow>;
  /** Filled under `raw_events: true`. */
  readonly rawEvents: MockReads<RawEventRow>;
  /** Handles events from `createMockEvent`, in the order given. */
  readonly processEvents: (events: readonly { readonly params: unknown }[], options?: Stubbed) => Promise<MockDb<M>>;
  /** Handles simulated events, calls, transactions and blocks, as the test indexer does. */
  readonly process: (options: ProcessOptions<M>) => Promise<MockDb<M>>;
};

type MockEvents<M extends Model, E extends EventModel, Event, Data, Result> = {
  /** What is left out is zero, false, empty, "foo" or `Addresses.defaultAddress`. */
  readonly createMockEvent: (fields: Params<E> & { readonly mockEventData?: Data | undefined }) => Event;
  readonly processEvent: (args: ProcessArgs<M, Event>) => Result;
  readonly processEventAsync: (args: ProcessArgs<M, Event>) => Promise<MockDb<M>>;
};

type ProcessArgs<M extends Model, Event> = Stubbed & {
  readonly event: Event;
  readonly mockDb: MockDb<M>;
  /** Replaces the event's own. */
  readonly chainId?: number | undefined;
};

/** `mockEventData`. */
export type MockEventData<E extends EventModel> = Optional<{
  readonly chainId: number;
  readonly srcAddress: string;
  readonly logIndex: number;
  readonly block: Optional<E["block"]>;
  readonly transaction: Optional<E["transaction"]>;
}>;

export type FlatMockEventData = Optional<Omit<FlatEvent<unknown>, "params">>;

type MockEventsOf<M extends Model, E extends EventModel, Shape> = Shape extends "flat"
  ? MockEvents<M, E, FlatEvent<E["params"]>, FlatMockEventData, MockDb<M>>
  : MockEvents<M, E, NestedEvent<E>, MockEventData<E>, Promise<MockDb<M>>>;

/** The `TestHelpers` of a `generated` package. */
export type TestHelpersOf<M extends Model, Shape extends "flat" | "nested"> = {
  readonly MockDb: { readonly createMockDb: () => MockDb<M> };
  readonly Addresses: { readonly defaultAddress: Address; readonly mockAddresses: typeof Addresses.mockAddresses };
} & {
  readonly [C in keyof M["contracts"] & string as Exclude<Spelling<C>, "MockDb" | "Addresses">]: {
    readonly [E in keyof M["contracts"][C] & string as Spelling<E>]: MockEventsOf<M, M["contracts"][C][E], Shape>;
  };
};

/** Tests may give fields that only some of an event's handlers select. */
type Selectable<M, Key extends string> = M extends { readonly [Name in Key]: infer Fields }
  ? Optional<Fields>
  : unknown;

/** An entry of `simulate`. What is left out is zero, false or empty. */
export type SimulatedEvent<M extends Model> = {
  [C in keyof M["contracts"]]: {
    [E in keyof M["contracts"][C]]: {
      readonly contract: C;
      readonly event: E;
      readonly params?: Params<M["contracts"][C][E]>;
      /** By default, the contract's first address. */
      readonly srcAddress?: string | undefined;
      readonly logIndex?: number | undefined;
      readonly block?: Optional<M["contracts"][C][E]["block"]> & Selectable<M, "blockFields">;
      readonly transaction?: Optional<M["contracts"][C][E]["transaction"]> & Selectable<M, "transactionFields">;
    };
  }[keyof M["contracts"][C]];
}[keyof M["contracts"]];

type AnyBlock = Optional<Block<string, Required<Selection>>>;
type AnyTransaction = Optional<Transaction<string, Required<Selection>>>;

type SimulatedCallOf<C> = C extends CallModel
  ? Optional<Pick<Call<C, number, string>, "from" | "to" | "value" | "result" | "success" | "callIndex" | "depth">> & {
      readonly params?: Params<C>;
      readonly block?: AnyBlock;
      readonly transaction?: AnyTransaction;
    }
  : never;

/** An entry of `simulate`. It is successful, and made to the contract's first address, unless it says otherwise. */
export type SimulatedCall<M, Calls = CallsOf<M>> = {
  [C in keyof Calls]: {
    [Name in keyof Calls[C]]: { readonly contract: C; readonly call: Name } & SimulatedCallOf<Calls[C][Name]>;
  }[keyof Calls[C]];
}[keyof Calls];

/** An entry of `simulate`: a transaction, or only what a block handler is to see of a block. */
export type SimulatedTransaction = { readonly contract?: never } & (
  { readonly transaction: AnyTransaction; readonly block?: AnyBlock } | { readonly block: AnyBlock }
);

/** An entry of `simulate` on a chain that is not EVM. */
type SimulatedElsewhere<M> = M extends { readonly ecosystems: infer All }
  ? { [Name in keyof All]: All[Name] extends { readonly simulated: infer Entry } ? Entry : never }[keyof All]
  : never;

export type ChainToProcess<M extends Model> = Stubbed & {
  /** By default, the block after the last one processed, or else the config's start block. */
  readonly startBlock?: number | undefined;
  /** By default, the last simulated block, or else the first block that has an event. */
  readonly endBlock?: number | undefined;
  /** Without it, the real chain is read. */
  readonly simulate?:
    readonly (SimulatedEvent<M> | SimulatedCall<M> | SimulatedTransaction | SimulatedElsewhere<M>)[] | undefined;
};

type ProcessOptions<M extends Model> = { readonly chains: { readonly [Id in M["chainId"]]?: ChainToProcess<M> } };

/** A row outside a handler. One that is kept per chain says which. */
type TestRow<M extends Model, Name extends keyof M["entities"]> = M["entities"][Name] &
  (M extends { readonly perChain: infer Names }
    ? Name extends Names
      ? { readonly chainId: M["chainId"] }
      : unknown
    : unknown);

/** What one block changed. */
export type BlockChanges<M extends Model> = {
  readonly block: number;
  readonly chainId: M["chainId"];
  readonly eventsProcessed: number;
  readonly addresses?: { readonly sets: readonly { readonly address: Address; readonly contract: string }[] };
} & {
  readonly [Name in keyof M["entities"]]?: {
    readonly sets?: readonly TestRow<M, Name>[];
    readonly deleted?: readonly M["entities"][Name]["id"][];
  };
};

export type TestEntity<Row extends AnyEntity> = {
  readonly get: (id: Row["id"]) => Promise<Row | undefined>;
  readonly getOrThrow: (id: Row["id"], message?: string) => Promise<Row>;
  readonly getAll: () => Promise<Row[]>;
  readonly getWhere: (filter: GetWhereFilter<Row>) => Promise<Row[]>;
  /** Stores a row for the handlers to find. */
  readonly set: (entity: Row) => void;
};

export type TestIndexerOf<M extends Model, Chains> = {
  /** Runs the handlers. Each call goes on from the one before. */
  readonly process: (options: ProcessOptions<M>) => Promise<{ readonly changes: readonly BlockChanges<M>[] }>;
  readonly chainIds: readonly M["chainId"][];
  /** Its addresses include those that handlers have registered. */
  readonly chains: Chains;
} & {
  readonly [
    Name in keyof M["entities"] & string as Exclude<Spelling<Name>, "process" | "chainIds" | "chains">
  ]: TestEntity<TestRow<M, Name>>;
};

export type TestIndexer = TestIndexerOf<
  GeneratedTypes extends { readonly model: infer M extends Model } ? M : Model,
  Indexer["chains"]
>;
