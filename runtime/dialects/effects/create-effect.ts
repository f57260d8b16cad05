import type { Effect, RateLimit } from "../../engine/effects/effect.js";
import { SluiceError } from "../../model/errors.js";
import { type Callback, isFields, readCallback, readOptions, show } from "../../model/values.js";
import { EffectContext, ENGINE_EFFECT } from "./effect-context.js";
import { effectKey } from "./effect-key.js";
import { toCodec } from "./schemas/schema.js";
import type { CreateEffect } from "./types.js";

const OPTIONS = ["name", "input", "output", "rateLimit", "cache", "crossChain"];
const PERIODS = new Map<unknown, number>([
  ["second", 1_000],
  ["minute", 60_000],
]);
/** The name of a cached effect is that of a file. */
const FILE_NAME = /^[^\p{Cc}/\\]{1,200}$/u;

function defineEffect(written: unknown, callback: unknown): { readonly name: string; handler: Callback } {
  const options = readOptions(written, "The options of an effect", OPTIONS);
  const { name } = options;
  if (typeof name !== "string" || name === "")
    throw new SluiceError(`The name of an effect must be a string, not ${show(name)}.`);
  const run = readCallback(callback, `The function of the effect ${name}`);
  const cache = readFlag(options.cache, "cache", name) ?? false;
  if (cache && !FILE_NAME.test(name)) {
    throw new SluiceError(`A cached effect cannot be named ${show(name)}.`, {
      hint: "It names a file: use at most 200 characters, and no slash, backslash or control character.",
    });
  }
  const crossChain = readFlag(options.crossChain, "crossChain", name);
  const output = toCodec(options.output);
  const effect: Effect = {
    name,
    perChain: crossChain === undefined ? undefined : !crossChain,
    rateLimit: readRateLimit(options.rateLimit, name),
    cache,
    keyOf: (input) => effectKey(input, name),
    run: (input, scope) => handle.handler({ input, context: new EffectContext(name, scope) }),
    encode: (value) => JSON.stringify(output.write(value)) ?? "null",
    decode: (json) => output.read(JSON.parse(json), true),
  };
  // Tests call `handler`, and replace it.
  const handle = { name, handler: run, [ENGINE_EFFECT]: effect };
  return handle;
}

function readFlag(value: unknown, option: string, name: string): boolean | undefined {
  if (value === undefined || typeof value === "boolean") return value;
  throw new SluiceError(`"${option}" of the effect ${name} must be true or false, not ${show(value)}.`);
}

function readRateLimit(value: unknown, name: string): RateLimit | undefined {
  if (value === undefined || value === false) return undefined;
  const { calls, per } = isFields(value) ? value : { calls: undefined, per: undefined };
  const perMs = PERIODS.get(per) ?? per;
  if (typeof calls === "number" && calls >= 1 && typeof perMs === "number" && perMs > 0 && perMs < 2 ** 31)
    return calls === Infinity ? undefined : { calls: Math.floor(calls), perMs };
  throw new SluiceError(`The effect ${name} cannot have the rateLimit ${show(value)}.`, {
    hint: 'Use false, or { calls, per } with at least one call per "second", "minute" or a number of milliseconds.',
  });
}

/**
 * Defines work outside the indexer, for `context.effect`. The calls of a whole batch run side by side.
 *
 * @example
 * const price = createEffect(
 *   { name: "price", input: S.string, output: S.number, rateLimit: { calls: 5, per: "second" }, cache: true },
 *   async ({ input }) => Number(await (await fetch(`${process.env.PRICES_URL}/${input}`)).text()),
 * );
 */
export const createEffect: CreateEffect = defineEffect;

/** The earlier name of `createEffect`. */
export const experimental_createEffect: CreateEffect<"rateLimit"> = defineEffect;
