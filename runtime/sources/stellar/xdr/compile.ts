/*
 * Readers built from the SDK's own schemas. Most of a ledger's bytes are changes to its entries, which no handler sees.
 * The SDK makes objects of them all, and these readers step over them.
 */

/** The part of js-xdr's description of a type that is needed here. */
export type Schema = { readonly name: string | undefined } & (
  | { readonly kind: "void" | "bool" | "int32" | "uint32" | "int64" | "uint64" | "string" | "varOpaque" }
  | { readonly kind: "enum"; readonly nameByValue: ReadonlyMap<number, string> }
  | { readonly kind: "opaque"; readonly length: number }
  | { readonly kind: "array" | "option"; readonly element: Schema }
  | { readonly kind: "fixedArray"; readonly element: Schema; readonly length: number }
  | { readonly kind: "lazy"; getSchema(): Schema }
  | { readonly kind: "struct"; readonly entries: readonly (readonly [string, Schema])[] }
  | { readonly kind: "union"; readonly switchKey: string; readonly switchOn: Schema; readonly cases: readonly Case[] }
);

export type Case = {
  readonly discriminant: number;
  readonly arm: { readonly kind: "field"; readonly name: string; readonly schema: Schema } | { readonly kind: "void" };
};

export type View = {
  /** Fields, by name, that are left out. */
  readonly omit?: readonly string[];
  /** Types, by name, that are left as their bytes. */
  readonly raw?: readonly string[];
};

/** The bytes have a case that the schema lacks, as after a protocol upgrade. */
export class UnknownCase extends Error {}

/** What a service sent is cut off, or does not add up. */
export class Garbled extends Error {}

/** Gives the end of the value that starts at `at`. */
export type Skip = (bytes: Buffer, at: number) => number;

type Cursor = { readonly bytes: Buffer; at: number };
type Read = (cursor: Cursor) => unknown;

const padded = (length: number): number => Math.ceil(length / 4) * 4;

function wordAt(bytes: Buffer, at: number): number {
  if (at + 4 > bytes.length) throw new Garbled("The XDR ends early.");
  return ((bytes[at] ?? 0) << 24) | ((bytes[at + 1] ?? 0) << 16) | ((bytes[at + 2] ?? 0) << 8) | (bytes[at + 3] ?? 0);
}

function countAt(bytes: Buffer, at: number): number {
  const count = wordAt(bytes, at) >>> 0;
  if (count > bytes.length - at) throw new Garbled("The XDR ends early.");
  return count;
}

/** Undefined where it varies. Unions never count, so that their cases are always checked. */
function sizeOf(schema: Schema): number | undefined {
  switch (schema.kind) {
    case "void":
      return 0;
    case "bool":
    case "int32":
    case "uint32":
    case "enum":
      return 4;
    case "int64":
    case "uint64":
      return 8;
    case "opaque":
      return padded(schema.length);
    case "struct": {
      const size = schema.entries.reduce((sum, [, field]) => sum + (sizeOf(field) ?? NaN), 0);
      return Number.isNaN(size) ? undefined : size;
    }
    default:
      return undefined;
  }
}

function unknownCase({ name }: Schema, discriminant: number): never {
  throw new UnknownCase(`${name} has no case ${discriminant}`);
}

const skips = new WeakMap<Schema, Skip>();

export function skipperOf(schema: Schema): Skip {
  const skip = skips.get(schema) ?? buildSkip(schema);
  skips.set(schema, skip);
  return skip;
}

function buildSkip(schema: Schema): Skip {
  const size = sizeOf(schema);
  if (size !== undefined) return (_bytes, at) => at + size;
  switch (schema.kind) {
    case "string":
    case "varOpaque":
      return (bytes, at) => at + 4 + padded(countAt(bytes, at));
    case "option":
    case "array":
    case "fixedArray": {
      // An option is written as a list of none or one.
      const element = skipperOf(schema.element);
      const fixed = schema.kind === "fixedArray" ? schema.length : undefined;
      return (bytes, at) => {
        let count = fixed ?? countAt(bytes, at);
        for (at += fixed === undefined ? 4 : 0; count > 0; count--) at = element(bytes, at);
        return at;
      };
    }
    case "lazy": {
      let skip: Skip | undefined;
      return (bytes, at) => (skip ??= skipperOf(schema.getSchema()))(bytes, at);
    }
    case "struct": {
      const steps = schema.entries.map(([, field]) => sizeOf(field) ?? skipperOf(field));
      return (bytes, at) => {
        for (const step of steps) at = typeof step === "number" ? at + step : step(bytes, at);
        return at;
      };
    }
    case "union": {
      const arms = new Map(
        schema.cases.map(({ discriminant, arm }) => [
          discriminant,
          arm.kind === "void" ? 0 : (sizeOf(arm.schema) ?? skipperOf(arm.schema)),
        ]),
      );
      return (bytes, at) => {
        const step = arms.get(wordAt(bytes, at)) ?? unknownCase(schema, wordAt(bytes, at));
        return typeof step === "number" ? at + 4 + step : step(bytes, at + 4);
      };
    }
    default:
      throw new UnknownCase(`XDR of the kind ${schema.kind} is not supported`);
  }
}

function take(cursor: Cursor, size: number): number {
  if ((cursor.at += size) > cursor.bytes.length) throw new Garbled("The XDR ends early.");
  return cursor.at - size;
}

function takeBytes(cursor: Cursor, length: number): Buffer {
  const start = take(cursor, padded(length));
  return cursor.bytes.subarray(start, start + length);
}

const takeCount = (cursor: Cursor): number => countAt(cursor.bytes, take(cursor, 4));

/** Gives what the SDK calls a type's wire value, but a string is only `{ bytes }`. All the bytes must be used. */
export function compileReader(root: Schema, { omit = [], raw = [] }: View = {}): (bytes: Buffer) => unknown {
  const reads = new Map<Schema, Read>();

  function readerOf(schema: Schema): Read {
    const read = reads.get(schema) ?? (raw.includes(schema.name ?? "") ? rawReader(schema) : build(schema));
    reads.set(schema, read);
    return read;
  }

  function rawReader(schema: Schema): Read {
    const skip = skipperOf(schema);
    return (cursor) => takeBytes(cursor, skip(cursor.bytes, cursor.at) - cursor.at);
  }

  function fieldReader(name: string, schema: Schema): Read {
    if (!omit.includes(name)) return readerOf(schema);
    const skip = skipperOf(schema);
    return (cursor) => void (cursor.at = skip(cursor.bytes, cursor.at));
  }

  function build(schema: Schema): Read {
    switch (schema.kind) {
      case "void":
        return () => undefined;
      case "bool":
        return (cursor) => wordAt(cursor.bytes, take(cursor, 4)) !== 0;
      case "int32":
      case "enum":
        return (cursor) => wordAt(cursor.bytes, take(cursor, 4));
      case "uint32":
        return (cursor) => wordAt(cursor.bytes, take(cursor, 4)) >>> 0;
      case "int64":
        return (cursor) => cursor.bytes.readBigInt64BE(take(cursor, 8));
      case "uint64":
        return (cursor) => cursor.bytes.readBigUInt64BE(take(cursor, 8));
      case "opaque":
        return (cursor) => takeBytes(cursor, schema.length);
      case "varOpaque":
        return (cursor) => takeBytes(cursor, takeCount(cursor));
      case "string":
        return (cursor) => ({ bytes: takeBytes(cursor, takeCount(cursor)) });
      case "option": {
        const element = readerOf(schema.element);
        return (cursor) => (takeCount(cursor) === 0 ? null : element(cursor));
      }
      case "array":
      case "fixedArray": {
        const element = readerOf(schema.element);
        return (cursor) => {
          const values = [];
          const count = schema.kind === "fixedArray" ? schema.length : takeCount(cursor);
          while (values.length < count) values.push(element(cursor));
          return values;
        };
      }
      case "lazy": {
        let read: Read | undefined;
        return (cursor) => (read ??= readerOf(schema.getSchema()))(cursor);
      }
      case "struct":
        return objectReader(schema.entries.map(([name, field]) => [name, fieldReader(name, field)]));
      case "union": {
        const arms = new Map(
          schema.cases.map(({ discriminant, arm }) => {
            const rest: [string, Read][] = arm.kind === "void" ? [] : [[arm.name, fieldReader(arm.name, arm.schema)]];
            return [discriminant, objectReader([[schema.switchKey, () => discriminant], ...rest])];
          }),
        );
        return (cursor) => {
          const discriminant = wordAt(cursor.bytes, take(cursor, 4));
          return (arms.get(discriminant) ?? unknownCase(schema, discriminant))(cursor);
        };
      }
    }
  }

  const read = readerOf(root);
  return (bytes) => {
    const cursor = { bytes, at: 0 };
    const value = read(cursor);
    if (cursor.at !== bytes.length) throw new Garbled(`The XDR of a ${root.name} has the wrong length.`);
    return value;
  };
}

/** An object literal is several times as fast as setting keys in a loop. It is compiled when first needed. */
function objectReader(fields: readonly (readonly [string, Read])[]): Read {
  const compile = (): Read => {
    const literal = fields.map(([name], place) => `${JSON.stringify(name)}: read${place}(cursor)`).join();
    const make = new Function(...fields.map((_, place) => `read${place}`), `return (cursor) => ({${literal}});`);
    return make(...fields.map(([, read]) => read)) as Read;
  };
  let read: Read | undefined;
  return (cursor) => (read ??= compile())(cursor);
}
