import type { Logger } from "../../model/logger.js";

/** Work outside the indexer, such as a request. Equal inputs share one run, and its result may be stored. */
export type Effect = {
  /** Its identity: the rate limit, the results and the metrics go by it. */
  readonly name: string;
  /** Each chain has results and a rate limit of its own. Unset, the project decides. */
  readonly perChain: boolean | undefined;
  readonly rateLimit: RateLimit | undefined;
  /** Whether results are stored. */
  readonly cache: boolean;
  /** Equal for equal inputs, in every process. */
  keyOf(input: unknown): string;
  run(input: unknown, scope: EffectScope): unknown;
  /** As JSON text. */
  encode(output: unknown): string;
  /** Throws if the text is no output of this effect, which then runs again. */
  decode(json: string): unknown;
};

/** At most `calls` runs start within any `perMs`. */
export type RateLimit = { readonly calls: number; readonly perMs: number };

export type CallEffect = (effect: Effect, input: unknown) => Promise<unknown>;

/** Of one run. */
export type EffectScope = {
  /** Undefined where all chains share the effect. */
  readonly chainId: number | undefined;
  readonly logger: Logger;
  readonly effect: CallEffect;
  /** The run sets it to false to keep its result out of the store. */
  cache: boolean;
};
