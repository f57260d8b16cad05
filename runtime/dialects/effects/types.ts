import type { BigDecimal } from "../core/big-decimal.js";
import type { Logger } from "../core/types.js";
import type { OutputOf, Schema } from "./schemas/types.js";

declare const TYPES: unique symbol;

/** What `createEffect` returns, to be passed to `context.effect`. */
export type Effect<Input, Output> = { readonly name: string; readonly [TYPES]?: (input: Input) => Output };

/** Calls with equal inputs share one run. */
export type EffectCaller = <Input, Output>(
  effect: Effect<Input, Output>,
  input: NoInfer<Input | Given<Input>>,
) => Promise<Output>;

export type EffectContext = {
  readonly log: Logger;
  readonly effect: EffectCaller;
  /** Set it to false to keep this one result out of the stored cache. */
  cache: boolean;
  /** Throws unless the effect runs per chain. */
  readonly chain: { readonly id: number };
};

export type EffectArgs<Input> = { readonly input: Input; readonly context: EffectContext };

export type RateLimit = false | { readonly calls: number; readonly per: "second" | "minute" | number };

/** As a caller may write it: keys that can be undefined may be left out, and lists may be readonly. */
type Given<T> = T extends BigDecimal | Date
  ? T
  : T extends readonly unknown[]
    ? { readonly [Key in keyof T]: Given<T[Key]> }
    : T extends object
      ? { [Key in keyof T as undefined extends T[Key] ? never : Key]: Given<T[Key]> } & {
          [Key in keyof T as undefined extends T[Key] ? Key : never]?: Given<T[Key]>;
        }
      : T extends undefined
        ? void
        : T;

type Options<InputDefinition, OutputDefinition> = {
  /** Names the stored cache and the metrics. */
  readonly name: string;
  readonly input: InputDefinition;
  readonly output: OutputDefinition;
  /** How many runs may start in a period; a number is milliseconds. Answers from a cache do not count. */
  readonly rateLimit: RateLimit;
  /** Stores the results in the database. */
  readonly cache?: boolean;
  /** With false, each chain has its own results and rate limit, and `context.chain.id` is known. */
  readonly crossChain?: boolean;
};

export type EffectOptions<Input, Output> = Options<Schema<Input, unknown>, Schema<Output, unknown>>;

/** A type that the caller has stated, which is never inferred. */
type StatedOr<Stated, Otherwise> = [Stated] extends [never] ? Otherwise : NoInfer<Stated>;

/**
 * The schemas give all the types. A caller may state them instead: after those of the two schemas come the input, the
 * output, and what the function returns.
 */
export type CreateEffect<Optional extends "rateLimit" = never> = <
  const InputSchema,
  const OutputSchema,
  Input = never,
  Output = never,
  Returned extends StatedOr<Output, OutputOf<OutputSchema>> = never,
>(
  options: Omit<Options<InputSchema, OutputSchema>, Optional> & { readonly [Key in Optional]?: RateLimit },
  run: (
    args: EffectArgs<StatedOr<Input, OutputOf<InputSchema>>>,
  ) => NoInfer<Promise<Loosely<StatedOr<Returned, StatedOr<Output, OutputOf<OutputSchema>>>>>>,
) => Effect<StatedOr<Input, OutputOf<InputSchema>>, StatedOr<Output, OutputOf<OutputSchema>>>;

type Loosely<T> = T | Given<T>;
