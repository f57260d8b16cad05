import type { Call, CallFilter, CallsOf, Selection, TransactionArgs, TransactionFilter } from "../core/call-types.js";
import type { Address, OneOrMany } from "../core/types.js";
import type {
  At,
  EvmChainId,
  EvmContractName,
  EvmContractRegisterContext,
  EvmOnEventContext,
  Indexer,
  Project,
} from "./types.js";

type Calls = CallsOf<Project>;

/** One of the config's calls, as its handler gets it. */
export type EvmCall<C extends keyof Calls, Name extends keyof Calls[C], Fields = undefined> = Call<
  At<At<Calls, C>, Name>,
  EvmChainId,
  Address,
  Fields
>;

export type EvmTransaction<Fields = undefined> = TransactionArgs<EvmChainId, Address, Fields>["transaction"];

type From = { readonly block?: { readonly number?: { readonly _gte?: number } } };

/** A function is called once for each chain, at start-up. */
type Where<Conditions> =
  (Conditions & From) | ((args: { readonly chain: Indexer["chains"][EvmChainId] }) => (Conditions & From) | boolean);

type OnCall<Context> = <
  C extends keyof Calls,
  Name extends keyof Calls[C],
  F extends Selection | undefined = undefined,
>(
  options: {
    readonly contract: C;
    readonly call: Name;
    /** Matches the function at any address. */
    readonly wildcard?: boolean;
    readonly where?: Where<{ readonly call?: OneOrMany<CallFilter> }>;
    /** Replaces the config's `field_selection` for this handler. */
    readonly fields?: F;
  },
  handler: (args: { readonly call: EvmCall<C, Name, F>; readonly context: Context }) => unknown,
) => void;

type OnTransaction<Context> = <F extends Selection | undefined = undefined>(
  options: {
    /** For messages and metrics. */
    readonly name: string;
    /** Only transactions sent to one of its addresses, later ones included. */
    readonly contract?: EvmContractName;
    readonly where?: Where<{ readonly transaction?: OneOrMany<TransactionFilter> }>;
    readonly fields?: F;
  },
  handler: (args: TransactionArgs<EvmChainId, Address, F> & { readonly context: Context }) => unknown,
) => void;

export type CallMethods = {
  /**
   * Runs for each successful call of a function that the config lists under `calls`.
   *
   * @example
   * indexer.onCall({ contract: "Token", call: "approve" }, async ({ call, context }) => {
   *   context.Approval.set({ id: call.from, spender: call.params.spender });
   * });
   */
  readonly onCall: OnCall<EvmOnEventContext>;
  /**
   * Runs for each successful transaction that `where` lets through, before its calls and events.
   *
   * @example
   * indexer.onTransaction({ name: "Gifts", where: { transaction: { to: wallet } } }, async ({ transaction, context }) => {
   *   context.Gift.set({ id: transaction.hash, value: transaction.value });
   * });
   */
  readonly onTransaction: OnTransaction<EvmOnEventContext>;
  /** As `contractRegister`, for a call. */
  readonly contractRegisterOnCall: OnCall<EvmContractRegisterContext>;
  /** As `contractRegister`, for a transaction. */
  readonly contractRegisterOnTransaction: OnTransaction<EvmContractRegisterContext>;
};
