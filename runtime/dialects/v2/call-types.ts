import type * as core from "../core/call-types.js";
import type { Model, OneOrMany } from "../core/types.js";
import type { HandlerContext, LoaderContext, RegisterContext } from "./types.js";

export type Call<M extends Model, C> = core.Call<C, M["chainId"], string>;

/** A function is called once for each chain, at start-up. `[]` matches nothing. */
type Filters<Filter> = OneOrMany<Filter> | ((args: { readonly chainId: number }) => OneOrMany<Filter>);

type CallOptions = {
  /** Matches the function at any address. */
  readonly wildcard?: boolean;
  readonly filters?: Filters<core.CallFilter>;
};

type Callback<Args, Context, Result = unknown> = (args: Args & { readonly context: Context }) => Result;

type CallApi<M extends Model, Args> = {
  /**
   * @example
   * Token.calls.approve.handler(async ({ call, context }) => {
   *   context.Approval.set({ id: call.from, spender: call.params.spender });
   * });
   */
  readonly handler: (handler: Callback<Args, HandlerContext<M>>, options?: CallOptions) => void;
  /** The loaders of a whole batch run first and share their queries. */
  readonly handlerWithLoader: <Loaded>(
    options: CallOptions & {
      readonly loader: Callback<Args, LoaderContext<M>, Loaded | Promise<Loaded>>;
      readonly handler: Callback<Args & { readonly loaderReturn: Loaded }, HandlerContext<M>>;
    },
  ) => void;
  /** Adds contracts that the call announces. They are indexed from the start of its block. */
  readonly contractRegister: (register: Callback<Args, RegisterContext<M>>, options?: CallOptions) => void;
};

/** What a contract has besides its events, where the config lists `calls` for it. */
export type ContractCalls<M extends Model, Name extends keyof core.CallsOf<M>> = {
  readonly calls: {
    readonly [Called in keyof core.CallsOf<M>[Name]]: CallApi<
      M,
      { readonly call: Call<M, core.CallsOf<M>[Name][Called]> }
    >;
  };
};

type TransactionOptions<M extends Model, F> = {
  /** For messages and metrics. */
  readonly name: string;
  /** Default: every chain. */
  readonly chain?: M["chainId"];
  /** Only transactions sent to one of its addresses, later ones included. */
  readonly contract?: keyof M["contracts"];
  readonly startBlock?: number;
  readonly filters?: Filters<core.TransactionFilter>;
  readonly fields?: F;
};

type TransactionArgs<M extends Model, F> = core.TransactionArgs<M["chainId"], string, F>;

/** Runs for each successful transaction that the filters let through, before its calls and events. */
export type OnTransaction<M extends Model> = <F extends core.Selection | undefined = undefined, Loaded = undefined>(
  options: TransactionOptions<M, F> & {
    readonly loader?: Callback<TransactionArgs<M, F>, LoaderContext<M>, Loaded | Promise<Loaded>>;
  },
  handler: Callback<TransactionArgs<M, F> & { readonly loaderReturn: Loaded }, HandlerContext<M>>,
) => void;

export type ContractRegisterOnTransaction<M extends Model> = <F extends core.Selection | undefined = undefined>(
  options: TransactionOptions<M, F>,
  register: Callback<TransactionArgs<M, F>, RegisterContext<M>>,
) => void;
