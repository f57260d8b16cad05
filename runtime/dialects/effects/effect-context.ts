import type { CallEffect, Effect, EffectScope } from "../../engine/effects/effect.js";
import { SluiceError } from "../../model/errors.js";
import { isFields, show } from "../../model/values.js";
import { handlerLogger } from "../core/log.js";
import type { Logger } from "../core/types.js";

/** Where an effect that users hold has the engine's. Registered, since a test runner may load this module twice. */
export const ENGINE_EFFECT: unique symbol = Symbol.for("sluice.effect");

/** `context.effect`. */
export function callEffect(call: CallEffect, effect: unknown, input: unknown): Promise<unknown> {
  if (isFields(effect) && ENGINE_EFFECT in effect) return call(effect[ENGINE_EFFECT] as Effect, input);
  throw new SluiceError(`context.effect takes what createEffect returns, not ${show(effect)}.`);
}

/** The `context` of an effect's own function. */
export class EffectContext {
  readonly #name: string;
  readonly #scope: EffectScope;

  constructor(name: string, scope: EffectScope) {
    this.#name = name;
    this.#scope = scope;
  }

  get log(): Logger {
    return handlerLogger(this.#scope.logger);
  }

  get effect(): (effect: unknown, input: unknown) => Promise<unknown> {
    return (effect, input) => callEffect(this.#scope.effect, effect, input);
  }

  get cache(): boolean {
    return this.#scope.cache;
  }

  set cache(cache: boolean) {
    this.#scope.cache = cache;
  }

  get chain(): { readonly id: number } {
    const id = this.#scope.chainId;
    if (id !== undefined) return { id };
    throw new SluiceError(`All chains share the effect ${this.#name}, so it has no context.chain.`, {
      hint: "Give it crossChain: false, or put the chain's id in its input.",
    });
  }
}
