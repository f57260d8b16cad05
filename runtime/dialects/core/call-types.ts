// Users' compilers read this file, so it imports nothing that leads to another library's types.
import type { AccessListEntry, Authorization, blockFields, transactionFields } from "../../model/evm-fields.js";
import type { OneOrMany } from "./types.js";

// Throughout, `A` is the dialect's type of an address, and `F` a handler's `fields` option.

/** What codegen knows of one of a contract's `calls`. */
export type CallModel = {
  readonly params: unknown;
  readonly result: unknown;
  readonly block: unknown;
  readonly transaction: unknown;
};

/** By contract, and then by call. */
export type CallsOf<M> = M extends { readonly calls: infer Calls } ? Calls : Record<never, never>;

export type BlockSelection = {
  readonly block?: readonly (keyof typeof blockFields | "number" | "timestamp" | "hash")[];
};

export type Selection = BlockSelection & { readonly transaction?: readonly (keyof typeof transactionFields)[] };

type Kinds<A> = {
  bigint: bigint;
  number: number;
  string: string;
  address: A;
  strings: readonly string[];
  accessList: readonly AccessListEntry[];
  authorizationList: readonly Authorization[];
};

type NamesIn<F, Key extends string> = F extends { readonly [K in Key]: readonly (infer Name)[] } ? Name : never;

type Picked<All, Names, A> = {
  readonly [Name in Names & keyof All]:
    | (All[Name] extends { readonly type: infer Kind extends keyof Kinds<A> } ? Kinds<A>[Kind] : never)
    | (All[Name] extends { readonly optional: true } ? undefined : never);
};

export type Block<A, F> = {
  readonly number: number;
  /** Seconds since 1970. */
  readonly timestamp: number;
  readonly hash: string;
} & Picked<typeof blockFields, NamesIn<F, "block">, A>;

/** What a block handler's `block` has besides its number. `Seconds` is its `intervalSeconds`. */
export type Header<A, F, Seconds> = [F, Seconds] extends [undefined, undefined] ? unknown : Block<A, F>;

export type HeaderOptions<F, Seconds> = {
  /** Runs at the first block of each period of this length, counted from 1970: 86,400 is each day in UTC. */
  readonly intervalSeconds?: Seconds;
  /** Gives the block its `timestamp`, its `hash` and these fields. */
  readonly fields?: F;
};

type Parties<A> = {
  readonly hash: string;
  readonly transactionIndex: number;
  readonly from: A;
  /** Undefined where it creates a contract. */
  readonly to: A | undefined;
};

export type Transaction<A, F> = Parties<A> & {
  readonly value: bigint;
  readonly input: string;
  readonly success: boolean;
  /** The contract that it has created. */
  readonly contractAddress: A | undefined;
} & Picked<typeof transactionFields, NamesIn<F, "transaction">, A>;

export type TransactionArgs<ChainId, A, F> = {
  readonly chainId: ChainId;
  readonly block: Block<A, F>;
  readonly transaction: Transaction<A, F>;
};

export type Call<C, ChainId, A, F = undefined> = C extends CallModel
  ? {
      readonly contractName: string;
      readonly callName: string;
      readonly chainId: ChainId;
      /** The direct caller, which may be a contract. */
      readonly from: A;
      /** The contract that was called. */
      readonly to: A;
      readonly value: bigint;
      readonly params: C["params"];
      /** What it returned. Only calls with `internal: true` have it, and only if the data fits the ABI. */
      readonly result: C["result"] | undefined;
      /** False too where a call around it failed, which undid it. */
      readonly success: boolean;
      /** Its place among the transaction's calls: 0 for the transaction itself. */
      readonly callIndex: number;
      readonly depth: number;
      readonly block: F extends Selection ? Block<A, F> : C["block"];
      readonly transaction: Parties<A> &
        (F extends Selection ? Picked<typeof transactionFields, NamesIn<F, "transaction">, A> : C["transaction"]);
    }
  : never;

/** Every key must match, and a list means any of its values. */
export type CallFilter = {
  readonly from?: OneOrMany<string>;
  /** Default: true. "any" matches both outcomes. */
  readonly success?: boolean | "any";
};

export type TransactionFilter = CallFilter & {
  /** Null matches the creation of a contract. */
  readonly to?: OneOrMany<string | null>;
  /** A signature or a selector. Null matches a plain transfer, which has no input. */
  readonly function?: OneOrMany<string | null>;
};
