import { messageOf, SluiceError } from "../../model/errors.js";
import type { Logger } from "../../model/logger.js";
import type { Project } from "../../model/project.js";
import type { Counters, EffectCount } from "../counters.js";
import { copyOutput } from "./copy-output.js";
import type { CallEffect, Effect, EffectScope } from "./effect.js";
import { RateLimiter } from "./rate-limiter.js";
import { StoredResults, type StoredResultsOptions } from "./stored-results.js";

export type EffectsOptions = StoredResultsOptions & {
  readonly project: Project;
  readonly counters: Counters;
  readonly logger: Logger;
};

/** One effect, on one chain or on all. */
type Lane = {
  readonly chainId: number | undefined;
  readonly count: EffectCount;
  readonly limiter: RateLimiter | undefined;
  readonly stored: StoredResults | undefined;
  /** This batch's, by key. */
  readonly calls: Map<string, Call>;
  hasWarned: boolean;
};

class Call {
  readonly result: Promise<unknown>;
  /** While it runs: the calls that it has made. */
  readonly callees = new Set<Call>();

  constructor(start: (call: Call) => Promise<unknown>) {
    // A step later, so that an effect which calls itself finds this call.
    this.result = Promise.resolve(this).then(start);
  }

  waitsFor(other: Call): boolean {
    const reached = new Set<Call>([this]);
    for (const call of reached) for (const callee of call.callees) reached.add(callee);
    return reached.has(other);
  }
}

const ignore = (): void => {};

/** Runs effects. A result is shared within its batch, and beyond it only if it is stored. A failure is never kept. */
export class Effects {
  readonly #options: EffectsOptions;
  readonly #lanes = new Map<string, Lane>();
  readonly #running = new Set<Promise<unknown>>();

  constructor(options: EffectsOptions) {
    this.#options = options;
  }

  /** For a chain's handlers. In the preload pass a failure is dropped, even if nobody awaits the call. */
  callerOn(chainId: number, isPreload: boolean): CallEffect {
    return (effect, input) => {
      const result = this.#call(effect, input, chainId, undefined);
      if (isPreload) result.catch(ignore);
      return result;
    };
  }

  /** Waits for calls that nobody awaited. */
  async drain(): Promise<void> {
    while (this.#running.size > 0) await Promise.all(this.#running);
  }

  /** Results are stored apart from rows: they stay true if their batch fails or is undone. */
  async save(): Promise<void> {
    for (const { stored } of this.#lanes.values()) await stored?.save();
  }

  async endBatch(): Promise<void> {
    await this.save();
    for (const { calls, stored } of this.#lanes.values()) {
      calls.clear();
      stored?.trim();
    }
  }

  async #call(effect: Effect, input: unknown, chainId: number | undefined, caller: Call | undefined): Promise<unknown> {
    const lane = this.#laneOf(effect, chainId);
    const key = effect.keyOf(input);
    const call = lane.calls.get(key) ?? this.#start(effect, copyOutput(input), lane, key);
    if (caller !== undefined && call.waitsFor(caller)) {
      throw new SluiceError(`The effect ${effect.name} waits for its own result, for the input ${key}.`);
    }
    caller?.callees.add(call);
    return copyOutput(await call.result);
  }

  #start(effect: Effect, input: unknown, lane: Lane, key: string): Call {
    const call = new Call(async (call) => {
      try {
        return await this.#answer(effect, input, lane, key, call);
      } catch (error) {
        if (lane.calls.get(key) === call) lane.calls.delete(key);
        throw error;
      } finally {
        call.callees.clear();
        this.#running.delete(settled);
      }
    });
    const settled: Promise<unknown> = call.result.catch(ignore);
    this.#running.add(settled);
    lane.calls.set(key, call);
    return call;
  }

  async #answer(effect: Effect, input: unknown, lane: Lane, key: string, call: Call): Promise<unknown> {
    const { chainId, count, stored } = lane;
    const json = await stored?.get(key);
    if (json !== undefined) {
      try {
        return effect.decode(json);
      } catch {
        // The output's schema has changed since it was stored.
        count.invalidations++;
      }
    }
    const scope: EffectScope = {
      chainId,
      logger: this.#options.logger,
      effect: (inner, innerInput) => this.#call(inner, innerInput, chainId, call),
      cache: effect.cache,
    };
    const output = await this.#run(effect, input, lane, scope);
    if (stored !== undefined && scope.cache) this.#store(effect, lane, key, output);
    return output;
  }

  async #run(effect: Effect, input: unknown, { count, limiter }: Lane, scope: EffectScope): Promise<unknown> {
    if (limiter !== undefined) {
      const queuedAt = performance.now();
      count.queued++;
      await limiter.take().finally(() => count.queued--);
      count.queuedMilliseconds += performance.now() - queuedAt;
    }
    this.#options.signal.throwIfAborted();
    const began = performance.now();
    if (count.active++ === 0) count.activeSince = began;
    try {
      return await effect.run(input, scope);
    } finally {
      const ended = performance.now();
      count.calls++;
      count.milliseconds += ended - began;
      if (--count.active === 0) count.elapsedMilliseconds += ended - count.activeSince;
    }
  }

  /** An output that does not fit its schema still serves the handler, so a project that runs elsewhere runs here. */
  #store(effect: Effect, lane: Lane, key: string, output: unknown): void {
    try {
      const json = effect.encode(output);
      effect.decode(json);
      lane.stored?.set(key, json);
    } catch (error) {
      if (lane.hasWarned) return;
      lane.hasWarned = true;
      this.#options.logger.warn(
        `The effect ${effect.name} gave an output that does not fit its schema, for the input ${key}. ` +
          `Such outputs are not cached. ${messageOf(error)}`,
      );
    }
  }

  #laneOf(effect: Effect, callerChainId: number | undefined): Lane {
    const { project, counters, clock, signal } = this.#options;
    const { name, rateLimit, cache, perChain = project.perChainEffects === true } = effect;
    if (perChain && callerChainId === undefined) {
      throw new SluiceError(`The effect ${name} runs per chain, so an effect that all chains share cannot call it.`, {
        hint: "Give the calling effect crossChain: false.",
      });
    }
    const chainId = perChain ? callerChainId : undefined;
    const id = `${chainId} ${name}`;
    let lane = this.#lanes.get(id);
    if (lane === undefined) {
      const count = counters.effect(name, chainId);
      const ref = { name, chainId, root: project.paths.root };
      const stored = cache ? new StoredResults(ref, count, this.#options) : undefined;
      const limiter = rateLimit && new RateLimiter(rateLimit, clock, signal);
      this.#lanes.set(id, (lane = { chainId, count, limiter, stored, calls: new Map(), hasWarned: false }));
    }
    return lane;
  }
}
