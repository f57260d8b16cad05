/**
 * A list of plain values, turned on its side into JSON: each field of a list of objects becomes one column. Keys are
 * written once, equal strings once, and `JSON.parse` meets only flat lists of small numbers and distinct strings.
 */
export type Column =
  /** Neighbours that are the same value, or the very same object, as the events of one block share theirs. */
  | readonly ["runs", lengths: number[], values: Column]
  | readonly ["json", values: unknown[]]
  | readonly ["steps", differences: number[]]
  | readonly ["strings", distinct: string[], places: number[]]
  | readonly ["bigints", values: (number | string)[]]
  | readonly ["specials", names: string[]]
  | readonly ["bytes", base64: string[]]
  | readonly ["arrays", lengths: number[], members: Column]
  | readonly ["objects", count: number, keys: string[], fields: Column[], isFrozen: boolean]
  | readonly ["mixed", places: number[], kinds: Column[]];

/** A value that is not plain data, and would not come back as it was. */
export class Unstorable extends Error {}

const MAX_STEP = 2 ** 50;

export function encodeColumn(values: readonly unknown[]): Column {
  let runs = 0;
  for (let i = 0; i < values.length; i++) if (i === 0 || !Object.is(values[i], values[i - 1])) runs++;
  if (runs > 0.75 * values.length || runs === 0) return encodeValues(values);
  const lengths: number[] = [];
  const heads: unknown[] = [];
  for (let start = 0, i = 1; i <= values.length; i++) {
    if (i < values.length && Object.is(values[i], values[start])) continue;
    lengths.push(i - start);
    heads.push(values[start]);
    start = i;
  }
  return ["runs", lengths, encodeValues(heads)];
}

function encodeValues(values: readonly unknown[]): Column {
  if (values.length === 0) return ["json", []];
  const kind = kindOf(values[0]);
  for (let i = 1; i < values.length; i++) if (kindOf(values[i]) !== kind) return encodeMixed(values, kindOf);
  switch (kind) {
    case "integer":
      return ["steps", (values as number[]).map((value, i, all) => (i === 0 ? value : value - (all[i - 1] ?? 0)))];
    case "json":
      return ["json", [...values]];
    case "string":
      return encodeStrings(values as string[]);
    case "bigint":
      return ["bigints", (values as bigint[]).map(encodeBigInt)];
    case "special":
      return ["specials", values.map((value) => (Object.is(value, -0) ? "-0" : String(value)))];
    case "bytes":
      return ["bytes", (values as Uint8Array[]).map((bytes) => Buffer.from(bytes).toString("base64"))];
    case "array":
      return ["arrays", (values as unknown[][]).map(({ length }) => length), encodeColumn(values.flat())];
    case "object":
      return encodeObjects(values as object[]) ?? encodeMixed(values, shapeOf);
  }
}

type Kind = "integer" | "json" | "string" | "bigint" | "special" | "bytes" | "array" | "object";

function kindOf(value: unknown): Kind {
  if (typeof value === "string") return "string";
  if (typeof value === "number") {
    if (!Number.isFinite(value) || Object.is(value, -0)) return "special";
    return Number.isInteger(value) && Math.abs(value) < MAX_STEP ? "integer" : "json";
  }
  if (typeof value === "bigint") return "bigint";
  if (value === undefined) return "special";
  if (value === null || typeof value === "boolean") return "json";
  if (Array.isArray(value)) return "array";
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype) return "object";
  if (prototype === Uint8Array.prototype) return "bytes";
  throw new Unstorable(`${Object.prototype.toString.call(value)} is not plain data`);
}

function shapeOf(value: unknown): string {
  return JSON.stringify(Object.keys(value as object));
}

function encodeMixed(values: readonly unknown[], classify: (value: unknown) => string): Column {
  const groups = new Map<string, { place: number; members: unknown[] }>();
  const places = values.map((value) => {
    const name = classify(value);
    let group = groups.get(name);
    if (group === undefined) groups.set(name, (group = { place: groups.size, members: [] }));
    group.members.push(value);
    return group.place;
  });
  return ["mixed", places, [...groups.values()].map(({ members }) => encodeColumn(members))];
}

function encodeStrings(values: readonly string[]): Column {
  const seen = new Map<string, number>();
  const places = values.map((value) => {
    const place = seen.get(value);
    if (place === undefined) seen.set(value, seen.size + 1);
    // 0 stands for the next new string, which compresses to almost nothing.
    return place ?? 0;
  });
  return seen.size === values.length ? ["json", [...values]] : ["strings", [...seen.keys()], places];
}

function encodeBigInt(value: bigint): number | string {
  if (value > 0x3fffffffn) return `0x${value.toString(16)}`;
  return value >= -0x3fffffffn ? Number(value) : value.toString();
}

/** Undefined unless all have the same keys in the same order. */
function encodeObjects(values: readonly object[]): Column | undefined {
  const keys = Object.keys(values[0] ?? {});
  const fields = keys.map((): unknown[] => []);
  for (const value of values as Record<string, unknown>[]) {
    let place = 0;
    for (const key in value) {
      if (key !== keys[place]) return undefined;
      fields[place++]?.push(value[key]);
    }
    if (place !== keys.length) return undefined;
  }
  return ["objects", values.length, keys, fields.map(encodeColumn), values.every(Object.isFrozen)];
}

export function decodeColumn(column: Column): unknown[] {
  switch (column[0]) {
    case "runs":
      return decodeRuns(column[1], decodeColumn(column[2]));
    case "json":
      return column[1];
    case "steps": {
      let sum = 0;
      return column[1].map((difference) => (sum += difference));
    }
    case "strings": {
      const [, distinct, places] = column;
      let next = 0;
      return places.map((place) => distinct[place === 0 ? next++ : place - 1]);
    }
    case "bigints":
      return column[1].map((value) => BigInt(value));
    case "specials":
      return column[1].map((name) => (name === "undefined" ? undefined : Number(name)));
    case "bytes":
      return column[1].map((text) => new Uint8Array(Buffer.from(text, "base64")));
    case "arrays": {
      const members = decodeColumn(column[2]);
      let end = 0;
      return column[1].map((length) => members.slice(end, (end += length)));
    }
    case "objects": {
      const objects = builderOf(column[2])(column[1], column[3].map(decodeColumn));
      return column[4] ? objects.map(Object.freeze) : objects;
    }
    case "mixed": {
      const kinds = column[2].map((kind) => decodeColumn(kind).values());
      return column[1].map((place) => kinds[place]?.next().value);
    }
  }
}

function decodeRuns(lengths: readonly number[], heads: readonly unknown[]): unknown[] {
  const values = new Array<unknown>(lengths.reduce((sum, length) => sum + length, 0));
  let at = 0;
  for (let run = 0; run < lengths.length; run++) {
    for (const end = at + (lengths[run] ?? 0); at < end; at++) values[at] = heads[run];
  }
  return values;
}

type Builder = (count: number, fields: readonly unknown[][]) => object[];

const MAX_BUILDERS = 2_000;
const builders = new Map<string, Builder>();

/** An object literal is several times as fast as setting keys in a loop. The keys enter the code as quoted text. */
function builderOf(keys: readonly string[]): Builder {
  const quoted = keys.map((key) => (key === "__proto__" ? '["__proto__"]' : JSON.stringify(String(key))));
  const literal = quoted.map((key, place) => `${key}: fields[${place}][i]`).join();
  let builder = builders.get(literal);
  if (builder === undefined) {
    if (builders.size === MAX_BUILDERS) builders.clear();
    const code = `const all = new Array(count); for (let i = 0; i < count; i++) all[i] = {${literal}}; return all;`;
    builders.set(literal, (builder = new Function("count", "fields", code) as Builder));
  }
  return builder;
}
