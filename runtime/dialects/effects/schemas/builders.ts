import { messageOf } from "../../../model/errors.js";
import { isCallback, isFields, readCallback } from "../../../model/values.js";
import { rulesOf } from "../../catalog.js";
import { BigDecimal } from "../../core/big-decimal.js";
import { currentProject, openProject } from "../../core/registry.js";
import { fromDefiner, placeholder, reshape } from "./reshape.js";
import { checked, Codec, container, expected, Mismatch, toCodec, within } from "./schema.js";
import type * as types from "./types.js";

const tools = {
  fail(message: string): never {
    throw new Mismatch(message);
  },
};

function optional(definition: unknown, or?: unknown): Codec {
  const codec = toCodec(definition);
  const absent = (): unknown => (isCallback(or) ? or() : or);
  return new Codec(
    (data, isStored) => (data === undefined || (isStored && data === null) ? absent() : codec.read(data, isStored)),
    (value) => (value === undefined ? undefined : codec.write(value)),
  );
}

function nullable(definition: unknown): Codec {
  const codec = toCodec(definition);
  const absent = (): unknown => {
    const project = openProject();
    return project && rulesOf(project.dialect).nullAsUndefined ? undefined : null;
  };
  return new Codec(
    (data, isStored) => (data === null ? absent() : codec.read(data, isStored)),
    (value) => (value === null || value === undefined ? null : codec.write(value)),
  );
}

function union(definitions: readonly unknown[]): Codec {
  const codecs = definitions.map(toCodec);
  return container((value, convert) => {
    for (const codec of codecs) {
      try {
        return convert(codec, value);
      } catch (error) {
        if (!(error instanceof Mismatch)) throw error;
      }
    }
    return expected("a member of the union", value);
  });
}

function array(definition: unknown): Codec {
  const codec = toCodec(definition);
  return container((value, convert) =>
    Array.isArray(value) ? value.map((item, i) => within(i, () => convert(codec, item))) : expected("an array", value),
  );
}

function record(definition: unknown): Codec {
  const codec = toCodec(definition);
  return container((value, convert) =>
    isFields(value)
      ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, within(key, () => convert(codec, item))]))
      : expected("an object", value),
  );
}

function merge(...definitions: unknown[]): Codec {
  const codecs = definitions.map(toCodec);
  return container((value, convert) => Object.assign({}, ...codecs.map((codec) => convert(codec, value))));
}

function jsonString(definition: unknown, space?: number): Codec {
  const codec = toCodec(definition);
  const parse = (text: string): unknown => {
    try {
      return JSON.parse(text);
    } catch (error) {
      throw new Mismatch(messageOf(error));
    }
  };
  return new Codec(
    (data) => (typeof data === "string" ? codec.read(parse(data), true) : expected("JSON text", data)),
    (value) => JSON.stringify(codec.write(value) ?? null, undefined, space),
  );
}

function transform(definition: unknown, parser: unknown, serializer?: unknown): Codec {
  const codec = toCodec(definition);
  const parse = readCallback(parser, "The second argument of S.transform");
  return new Codec(
    (data, isStored) => parse(codec.read(data, isStored), tools),
    (value) =>
      codec.write(isCallback(serializer) ? serializer(value, tools) : tools.fail("S.transform has no way back.")),
  );
}

function refine(definition: unknown, refiner: unknown): Codec {
  const check = readCallback(refiner, "The second argument of S.refine");
  const pass = (value: unknown): unknown => (check(value, tools), value);
  return transform(definition, pass, pass);
}

function isEvmChainId(value: unknown): boolean {
  return currentProject("S.evmChainId").chains.some(({ id }) => id === value);
}

const parseOrThrow = (data: unknown, definition: unknown): unknown => toCodec(definition).read(data, false);

const builders = {
  string: checked("a string", (value) => typeof value === "string"),
  address: checked("an address", (value) => typeof value === "string" && /^0x[0-9a-f]{40}$/i.test(value)),
  evmChainId: checked("the id of a chain in the config", isEvmChainId),
  boolean: checked("true or false", (value) => typeof value === "boolean"),
  int32: checked("a 32-bit integer", (value) => typeof value === "number" && (value | 0) === value),
  number: checked("a number", (value) => typeof value === "number" && !Number.isNaN(value)),
  unknown: checked("anything", () => true),
  never: checked("nothing", () => false),
  bigint: new Codec(
    (data) =>
      typeof data === "bigint" || (typeof data === "string" && /^-?\d+$/.test(data))
        ? BigInt(data)
        : expected("a bigint", data),
    (value) => (typeof value === "bigint" ? String(value) : expected("a bigint", value)),
  ),
  bigDecimal: new Codec(
    (data) =>
      BigDecimal.isBigNumber(data) || (typeof data === "string" && (data === "NaN" || !BigDecimal(data).isNaN()))
        ? new BigDecimal(data)
        : expected("a BigDecimal", data),
    (value) => (BigDecimal.isBigNumber(value) ? value.toString() : expected("a BigDecimal", value)),
  ),
  schema: toCodec,
  object: (definer: unknown) => fromDefiner(definer, {}, optional),
  tuple: (definer: unknown) => fromDefiner(definer, [], optional),
  shape: (definition: unknown, shaper: unknown) =>
    reshape(toCodec(definition), readCallback(shaper, "The second argument of S.shape")(placeholder([]))),
  assertOrThrow: (data: unknown, definition: unknown) => void parseOrThrow(data, definition),
  parseOrThrow,
  optional,
  nullable,
  union,
  array,
  record,
  merge,
  jsonString,
  transform,
  refine,
} satisfies Record<keyof types.Builders, unknown>;

/**
 * Describes the input and output of an effect.
 *
 * @example
 * const token = S.schema({ symbol: S.string, supply: S.optional(S.bigint) });
 * type Token = S.Output<typeof token>;
 */
// A schema's types exist for the compiler alone.
export const S: types.Builders = builders as unknown as types.Builders;

// eslint-disable-next-line @typescript-eslint/no-namespace -- users write `S.Output<…>` beside `S.string`
export declare namespace S {
  export type Schema<Output, Input = Output> = types.Schema<Output, Input>;
  export type Output<Definition> = types.OutputOf<Definition>;
  export type Infer<Definition> = types.OutputOf<Definition>;
  export type Input<Definition> = types.InputOf<Definition>;
}
