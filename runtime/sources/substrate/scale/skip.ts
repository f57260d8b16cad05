import { type Cursor, ScaleError } from "./cursor.js";
import { Decoders, readItem } from "./decode.js";
import type { ScaleType } from "./types.js";

/** A size in bytes where all values have the same, or else a function that passes over one. */
type Skip = number | ((cursor: Cursor) => unknown);

const prepared = new WeakMap<ScaleType, Skip>();
const plain = new Decoders((digits) => digits);

/** Passes over a value and builds nothing. Most events of a block are of no interest, and all must be passed. */
export function skipValue(cursor: Cursor, type: ScaleType): void {
  run(skipOf(type), cursor);
}

function run(skip: Skip, cursor: Cursor): void {
  if (typeof skip === "number") cursor.skip(skip);
  else skip(cursor);
}

function skipOf(type: ScaleType): Skip {
  let skip = prepared.get(type);
  if (skip === undefined) prepared.set(type, (skip = prepare(type)));
  return skip;
}

function prepare(type: ScaleType): Skip {
  switch (type.kind) {
    case "unit":
      return 0;
    case "int":
      return type.size;
    case "account":
      return type.length;
    case "bytes":
      return type.length ?? ((cursor) => cursor.skip(cursor.count()));
    case "list":
      return (cursor) => {
        const [count, each] = [type.length ?? cursor.count(), skipOf(type.of)];
        if (typeof each === "number") cursor.skip(count * each);
        else for (let i = 0; i < count; i++) each(cursor);
      };
    case "option":
      return (cursor) => cursor.flag() && skipValue(cursor, type.of);
    case "tuple":
      return inTurn(type.of);
    case "struct":
      return inTurn(type.fields.map((field) => field.type));
    case "enum": {
      const byIndex = new Map(type.variants.map((variant) => [variant.index, variant]));
      return (cursor) => {
        const index = cursor.byte();
        const variant = byIndex.get(index);
        if (variant === undefined) throw new ScaleError(`${type.name} has no variant ${index}`);
        if (variant.type !== undefined && variant.constant === undefined) skipValue(cursor, variant.type);
      };
    }
    case "call":
      return (cursor) => skipValue(cursor, readItem(cursor, type.calls, "call").type);
    default:
      return plain.of(type);
  }
}

function inTurn(types: readonly ScaleType[]): Skip {
  const skips = types.map(skipOf);
  if (skips.every((skip) => typeof skip === "number")) return skips.reduce((sum, size) => sum + size, 0);
  return (cursor) => {
    for (const skip of skips) run(skip, cursor);
  };
}
