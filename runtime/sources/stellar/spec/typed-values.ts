import type * as X from "@stellar/stellar-sdk/xdr";
import { textOf } from "../xdr/parts.js";
import { plainValue, SCV } from "../xdr/values.js";
import type { NamedType, SimpleKind, Spec, SpecEvent, SpecField, SpecType } from "./spec.js";

type Params = Record<string, unknown>;

// prettier-ignore
const CASES: Readonly<Record<Exclude<SimpleKind, "val">, number>> = {
  bool: 0, void: 1, error: 2, u32: 3, i32: 4, u64: 5, i64: 6, timepoint: 7, duration: 8, u128: 9, i128: 10, u256: 11,
  i256: 12, bytes: 13, string: 14, symbol: 15, address: 18,
};

const VOID: X.ScValWire = { type: SCV.void };

/** Thrown and caught within this file, so one object serves. */
const MISFIT = new Error("The value does not fit the spec.");

function misfit(): never {
  throw MISFIT;
}

const listIn = (value: X.ScValWire): X.ScValWire[] => (value.type === SCV.vec ? (value.vec ?? []) : misfit());
const entriesIn = (value: X.ScValWire): X.ScMapEntryWire[] => (value.type === SCV.map ? (value.map ?? []) : misfit());

function typed(value: X.ScValWire, type: SpecType, spec: Spec): unknown {
  switch (type.kind) {
    case "val":
      return plainValue(value);
    case "option":
      return value.type === SCV.void ? undefined : typed(value, type.of, spec);
    case "result":
      return value.type === CASES.error ? { error: plainValue(value) } : { ok: typed(value, type.ok, spec) };
    case "vec":
      return listIn(value).map((member) => typed(member, type.of, spec));
    case "map":
      return entriesIn(value).map(({ key, val }) => [typed(key, type.key, spec), typed(val, type.value, spec)]);
    case "tuple":
      return tuple(type.members.length === 0 && value.type === SCV.void ? [] : listIn(value), type.members, spec);
    case "named": {
      // A spec may name a type of another contract without describing it.
      const named = spec.types.find(({ name }) => name === type.name);
      return named === undefined ? plainValue(value) : typedAs(value, named, spec);
    }
    default:
      return value.type === CASES[type.kind] ? plainValue(value) : misfit();
  }
}

function typedAs(value: X.ScValWire, type: NamedType, spec: Spec): unknown {
  switch (type.kind) {
    case "alias":
      return typed(value, type.type, spec);
    case "struct":
      return byName(value, type.fields, spec);
    case "enum":
      return type.cases.find((one) => value.type === SCV.u32 && one.value === value.u32)?.name ?? misfit();
    case "union": {
      const [tag, ...values] = listIn(value);
      const { name, members } = type.cases.find((one) => symbolOf(tag) === one.name) ?? misfit();
      return { tag: name, values: tuple(values, members, spec) };
    }
  }
}

const symbolOf = (value?: X.ScValWire): string | undefined =>
  value?.type === SCV.symbol ? textOf(value.sym) : undefined;

function tuple(values: readonly X.ScValWire[], types: readonly SpecType[], spec: Spec): unknown[] {
  return values.length === types.length ? types.map((type, i) => typed(values[i] ?? VOID, type, spec)) : misfit();
}

function byPlace(values: readonly X.ScValWire[], fields: readonly SpecField[], spec: Spec): Params {
  if (values.length !== fields.length) misfit();
  return Object.fromEntries(fields.map(({ name, type }, i) => [name, typed(values[i] ?? VOID, type, spec)]));
}

function byName(value: X.ScValWire, fields: readonly SpecField[], spec: Spec): Params {
  const given = new Map(entriesIn(value).map(({ key, val }) => [symbolOf(key), val]));
  const values = fields.map(({ name }) => given.get(name) ?? VOID);
  return byPlace(values, fields, spec);
}

function ifItFits(read: () => Params): Params | undefined {
  try {
    return read();
  } catch (error) {
    if (error === MISFIT) return undefined;
    throw error;
  }
}

/** Undefined if the event is not that one. It may have more topics, as an asset's own contract adds one. */
export function eventParams({ topics, data }: X.ContractEventV0Wire, event: SpecEvent, spec: Spec): Params | undefined {
  const { prefix, format } = event;
  if (!prefix.every((name, i) => topics[i] !== undefined && plainValue(topics[i]) === name)) return undefined;
  return ifItFits(() => {
    const indexed = byPlace(topics.slice(prefix.length, prefix.length + event.topics.length), event.topics, spec);
    if (event.data.length === 0) return indexed;
    if (format === "map") return { ...indexed, ...byName(data, event.data, spec) };
    return { ...indexed, ...byPlace(format === "vec" ? listIn(data) : [data], event.data, spec) };
  });
}

export function callParams(args: readonly X.ScValWire[], inputs: readonly SpecField[], spec: Spec): Params | undefined {
  return ifItFits(() => byPlace(args, inputs, spec));
}
