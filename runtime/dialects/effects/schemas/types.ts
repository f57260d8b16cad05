import type { BigDecimal } from "../../core/big-decimal.js";
import type { Address } from "../../core/types.js";
import type { EvmChainId, GeneratedTypes } from "../../v3/types.js";

declare const TYPES: unique symbol;

/**
 * Turns data of the type `Input` into the `Output` that handlers see. The types are parameters of methods, which the
 * compiler compares both ways, since projects narrow a schema by annotating it: `Schema<Hex, string> = S.string`.
 */
export type Schema<Output, Input = Output> = {
  readonly [TYPES]: { output(value: Output): void; input(value: Input): void };
};

type Side<Definition, Key extends "input" | "output"> =
  Definition extends Schema<unknown, unknown>
    ? Parameters<Definition[typeof TYPES][Key]>[0]
    : Definition extends object
      ? { -readonly [Part in keyof Definition]: Side<Definition[Part], Key> }
      : Definition;

/** A definition is a schema, a constant, or an object or tuple of definitions. */
export type OutputOf<Definition> = Side<Definition, "output">;
export type InputOf<Definition> = Side<Definition, "input">;

/** Only v3 projects augment `GeneratedTypes`. */
type Absent = GeneratedTypes extends { readonly model: unknown } ? null : undefined;

type Tools = { readonly fail: (message: string) => never };

type ObjectTools = {
  readonly field: <const D>(name: string, schema: D) => OutputOf<D>;
  readonly fieldOr: <const D>(name: string, schema: D, or: OutputOf<D>) => OutputOf<D>;
  readonly tag: (name: string, value: unknown) => void;
};

type TupleTools = {
  readonly item: <const D>(index: number, schema: D) => OutputOf<D>;
  readonly tag: (index: number, value: unknown) => void;
};

export type Builders = {
  readonly string: Schema<string>;
  readonly address: Schema<Address>;
  /** The id of one of the config's chains. */
  readonly evmChainId: Schema<EvmChainId>;
  readonly boolean: Schema<boolean>;
  readonly int32: Schema<number>;
  readonly number: Schema<number>;
  /** Stored as a string, as is `bigDecimal`. */
  readonly bigint: Schema<bigint>;
  readonly bigDecimal: Schema<BigDecimal>;
  readonly unknown: Schema<unknown>;
  readonly never: Schema<never>;
  schema<const D>(definition: D): Schema<OutputOf<D>, InputOf<D>>;
  union<const D extends readonly unknown[]>(members: D): Schema<OutputOf<D[number]>, InputOf<D[number]>>;
  array<const D>(item: D): Schema<OutputOf<D>[], InputOf<D>[]>;
  record<const D>(value: D): Schema<Record<string, OutputOf<D>>, Record<string, InputOf<D>>>;
  optional<const D>(schema: D): Schema<OutputOf<D> | undefined, InputOf<D> | undefined>;
  optional<const D>(schema: D, or: OutputOf<D> | (() => OutputOf<D>)): Schema<OutputOf<D>, InputOf<D> | undefined>;
  /** Reads null. Handlers see it as `null` from v3 on, and as `undefined` before. */
  nullable<const D>(schema: D): Schema<OutputOf<D> | Absent, InputOf<D> | null>;
  jsonString<const D>(schema: D, space?: number): Schema<OutputOf<D>, string>;
  merge<const A, const B>(a: A, b: B): Schema<OutputOf<A> & OutputOf<B>, InputOf<A> & InputOf<B>>;
  /** The function may only arrange the fields, not compute with them. So may those of `tuple` and `shape`. */
  object<Output>(definer: (s: ObjectTools) => Output): Schema<Output, Record<string, unknown>>;
  object<const D extends Record<string, unknown>>(fields: D): Schema<OutputOf<D>, InputOf<D>>;
  tuple<Output>(definer: (s: TupleTools) => Output): Schema<Output, unknown[]>;
  tuple<const D extends readonly unknown[]>(items: D): Schema<OutputOf<D>, InputOf<D>>;
  shape<const D, Output>(schema: D, shaper: (value: OutputOf<D>) => Output): Schema<Output, InputOf<D>>;
  /** The output of a cached effect needs the `serializer` too. */
  transform<const D, Output>(
    schema: D,
    parser: (value: OutputOf<D>, s: Tools) => Output,
    serializer?: (value: Output, s: Tools) => OutputOf<D>,
  ): Schema<Output, InputOf<D>>;
  refine<const D>(schema: D, refiner: (value: OutputOf<D>, s: Tools) => void): Schema<OutputOf<D>, InputOf<D>>;
  parseOrThrow<const D>(data: unknown, schema: D): OutputOf<D>;
  assertOrThrow<Input>(data: unknown, schema: Schema<unknown, Input>): asserts data is Input;
};
