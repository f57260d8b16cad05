import type { EffectFields } from "../../../../sources/stellar/types/effects.js";
import type * as Items from "../../../../sources/stellar/types/items.js";
import type { OperationFields } from "../../../../sources/stellar/types/operations.js";
import type { Value } from "../../../../sources/stellar/types/values.js";
import type {
  EcosystemBlockOptions,
  EcosystemContext,
  EcosystemOptions,
  EcosystemRegisterContext,
} from "../../types.js";

export type * from "../../../../sources/stellar/types/items.js";
export type * from "../../../../sources/stellar/types/values.js";

/** What codegen reads from the contracts' specs. `where` has an event's parameters that can be filtered. */
export type Contracts = {
  readonly [name: string]: {
    readonly events: { readonly [name: string]: { readonly params: object; readonly where: object } };
    readonly functions: { readonly [name: string]: object };
    /** Any text, for a contract with no spec. */
    readonly functionName: string;
  };
};

export type OneOrMany<One> = One | readonly One[];

type At<Owner, Key> = Key extends keyof Owner ? Owner[Key] : never;

type Handler<Args, Context = EcosystemContext> = (args: Args & { readonly context: Context }) => unknown;

type Accounts = {
  /** `G…`, which includes its muxed accounts, or `M…`. */
  readonly account?: OneOrMany<string>;
};

type Outcome = {
  /** Whether the transaction succeeded. Default: true. */
  readonly success?: boolean | "any";
};

type EventOptions<All extends Contracts, C extends keyof All, E> = EcosystemOptions & {
  /** A contract of the config. Without it, events of all contracts match. */
  readonly contract?: C;
  /** An event of the contract's spec. It gives `event.params`. */
  readonly event?: E;
  /** Matches at any address, not only at the contract's. */
  readonly wildcard?: boolean;
  /** By position: a value, a list of alternatives, or null for any. An event may have more topics. */
  readonly topics?: readonly (OneOrMany<string | number | bigint | boolean> | null)[];
  readonly where?: At<At<All[C]["events"], E>, "where">;
};

type EventOf<All extends Contracts, C extends keyof All, E> = Items.Event &
  ([E] extends [never] ? unknown : { readonly params: At<At<All[C]["events"], E>, "params"> });

type CallOf<All extends Contracts, C extends keyof All, F> = Items.Operation<"invoke_host_function"> & {
  readonly contractId: string;
} & ([At<All[C]["functions"], F>] extends [never] ? unknown : { readonly params: At<All[C]["functions"], F> });

/** `indexer.stellar`. */
export type Api<All extends Contracts> = {
  /** Runs before the ledger's transactions. */
  readonly onLedger: (options: EcosystemBlockOptions, handler: Handler<{ readonly ledger: Items.Ledger }>) => void;

  readonly onTransaction: (
    options: EcosystemOptions & Accounts & Outcome,
    handler: Handler<{ readonly transaction: Items.TransactionWithOperations }>,
  ) => void;

  /**
   * @example
   * indexer.stellar.onOperation({ type: "payment" }, async ({ operation, context }) => {
   *   context.Payment.set({ id: operation.id, amount: operation.amount });
   * });
   */
  readonly onOperation: <
    Type extends Items.OperationType = Items.OperationType,
    C extends keyof All = never,
    F extends ([C] extends [never] ? string : All[C]["functionName"]) = never,
  >(
    options: EcosystemOptions &
      Accounts &
      Outcome & {
        readonly type?: OneOrMany<Type>;
        /** Only operations that call or create this contract of the config. */
        readonly contract?: C;
        /** Only calls of this function. With the contract's spec, it gives `operation.params`. */
        readonly function?: F;
      },
    handler: Handler<{ readonly operation: [C | F] extends [never] ? Items.Operation<Type> : CallOf<All, C, F> }>,
  ) => void;

  /** Needs Horizon. */
  readonly onEffect: <Type extends Items.EffectType = Items.EffectType>(
    options: EcosystemOptions & Accounts & { readonly type?: OneOrMany<Type> },
    handler: Handler<{ readonly effect: Items.Effect<Type> }>,
  ) => void;

  /**
   * Needs RPC.
   *
   * @example
   * indexer.stellar.onEvent({ topics: ["transfer"] }, async ({ event, context }) => {
   *   if (event.token) context.Transfer.set({ id: event.id, amount: event.token.amount });
   * });
   */
  readonly onEvent: <C extends keyof All = never, E extends keyof All[C]["events"] = never>(
    options: EventOptions<All, C, E>,
    handler: Handler<{ readonly event: EventOf<All, C, E> }>,
  ) => void;

  /** Adds contracts that the event announces. They are indexed from the start of its ledger. */
  readonly contractRegister: <C extends keyof All = never, E extends keyof All[C]["events"] = never>(
    options: EventOptions<All, C, E>,
    register: Handler<{ readonly event: EventOf<All, C, E> }, EcosystemRegisterContext<keyof All & string>>,
  ) => void;
};

/** Fields that can be undefined can be left out. */
type Given<Fields> = {
  [Key in keyof Fields as undefined extends Fields[Key] ? never : Key]: Fields[Key];
} & Partial<Fields>;

type Kinds<Fields> = { [Type in keyof Fields]: { readonly type: Type } & Given<Fields[Type]> }[keyof Fields];

type SimulatedEvent<All extends Contracts> = { readonly id?: string; readonly contractId?: string } & (
  | { readonly contract?: keyof All; readonly topics: readonly Value[]; readonly value?: Value }
  | {
      [C in keyof All]: {
        [E in keyof All[C]["events"]]: {
          readonly contract: C;
          readonly name: E;
          readonly params: Given<At<All[C]["events"][E], "params">>;
        };
      }[keyof All[C]["events"]];
    }[keyof All]
);

/** An entry of `simulate`. Its most specific part is what happens, and the others are what that links to. */
export type Simulated<All extends Contracts> = {
  readonly ledger?: Partial<Items.Ledger>;
  readonly transaction?: Partial<Omit<Items.Transaction, "ledger">>;
  readonly operation?: Partial<Items.OperationHead> & Kinds<OperationFields> & { readonly params?: object };
  readonly effect?: Partial<Items.EffectHead> & Kinds<EffectFields>;
  readonly event?: SimulatedEvent<All>;
};
