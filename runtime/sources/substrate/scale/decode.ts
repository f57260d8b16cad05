import { blankObject } from "../../evm/abi-reader.js";
import { Cursor, ScaleError } from "./cursor.js";
import { type EnumType, NUMBER_SIZE, type PalletItem, type ScaleType, type StructType } from "./types.js";

export type Decode = (cursor: Cursor) => unknown;

/** From an account's hex digits, with no prefix, to its address. */
export type FormatAccount = (digits: string) => string;

/** Turns SCALE into plain values. Each type's function is prepared once, when a value of it is first met. */
export class Decoders {
  readonly #formatAccount: FormatAccount;
  readonly #prepared = new WeakMap<ScaleType, Decode>();

  constructor(formatAccount: FormatAccount) {
    this.#formatAccount = formatAccount;
  }

  /** Throws a `ScaleError` unless the value takes up exactly these bytes. */
  whole(type: ScaleType, bytes: Buffer): unknown {
    const cursor = new Cursor(bytes);
    const value = this.of(type)(cursor);
    cursor.end();
    return value;
  }

  of(type: ScaleType): Decode {
    let decode = this.#prepared.get(type);
    if (decode === undefined) this.#prepared.set(type, (decode = this.#prepare(type)));
    return decode;
  }

  #prepare(type: ScaleType): Decode {
    switch (type.kind) {
      case "unit":
        return () => null;
      case "bool":
        return (cursor) => cursor.flag();
      case "text":
        return (cursor) => cursor.text();
      case "char":
        return readChar;
      case "int":
        return intDecoder(type.size, type.isSigned);
      case "compact":
        return compactDecoder(type.size);
      case "bytes":
        return (cursor) => cursor.hex(type.length ?? cursor.count());
      case "account":
        return (cursor) => this.#formatAccount(cursor.bytes.toString("hex", cursor.skip(type.length), cursor.at));
      case "bits":
        return (cursor) => readBits(cursor, type.wordSize, type.isMsbFirst);
      case "list":
        return (cursor) => {
          const [decode, values] = [this.of(type.of), [] as unknown[]];
          for (let left = type.length ?? cursor.count(); left > 0; left--) values.push(decode(cursor));
          return values;
        };
      case "option":
        return (cursor) => (cursor.flag() ? this.of(type.of)(cursor) : undefined);
      case "tuple": {
        const members = type.of.map((member) => this.of(member));
        return (cursor) => members.map((decode) => decode(cursor));
      }
      case "struct":
        return this.#struct(type);
      case "enum":
        return this.#enum(type);
      case "call":
        return (cursor) => {
          const { pallet, name, type: args } = readItem(cursor, type.calls, "call");
          return { pallet, name, args: this.of(args)(cursor) };
        };
      case "unknown":
        return () => {
          throw new ScaleError(`nothing defines the type ${type.name}`);
        };
    }
  }

  #struct({ fields }: StructType): Decode {
    const members = fields.map(({ name, type }) => ({ name, decode: this.of(type) }));
    const blank = blankObject(fields.map(({ name }) => name));
    return (cursor) => {
      const value = { ...blank };
      for (const { name, decode } of members) value[name] = decode(cursor);
      return value;
    };
  }

  #enum({ name, variants }: EnumType): Decode {
    const byIndex = new Map(variants.map((variant) => [variant.index, variant]));
    return (cursor) => {
      const index = cursor.byte();
      const variant = byIndex.get(index);
      if (variant === undefined) throw new ScaleError(`${name} has no variant ${index}`);
      if (variant.type === undefined) return { type: variant.name };
      return { type: variant.name, value: variant.constant ?? this.of(variant.type)(cursor) };
    };
  }
}

export function readItem(cursor: Cursor, items: ReadonlyMap<number, PalletItem>, what: string): PalletItem {
  const key = cursor.bytes.readUInt16BE(cursor.skip(2));
  const item = items.get(key);
  if (item === undefined) throw new ScaleError(`pallet ${key >> 8} has no ${what} ${key & 255}`);
  return item;
}

function intDecoder(size: number, isSigned: boolean): Decode {
  if (size > NUMBER_SIZE) {
    return isSigned ? (cursor) => BigInt.asIntN(8 * size, cursor.unsigned(size)) : (cursor) => cursor.unsigned(size);
  }
  if (isSigned) return (cursor) => cursor.bytes.readIntLE(cursor.skip(size), size);
  return (cursor) => cursor.bytes.readUIntLE(cursor.skip(size), size);
}

function compactDecoder(size: number): Decode {
  const limit = 2 ** (8 * size);
  return (cursor) => {
    const value = cursor.compact();
    if (value >= limit) throw new ScaleError(`a compact number does not fit ${8 * size} bits`);
    return size > NUMBER_SIZE ? BigInt(value) : Number(value);
  };
}

function readChar(cursor: Cursor): string {
  const point = cursor.u32();
  if (point > 0x10ffff) throw new ScaleError("a char is out of range");
  return String.fromCodePoint(point);
}

function readBits(cursor: Cursor, wordSize: number, isMsbFirst: boolean): string {
  const [count, width] = [Number(cursor.compact()), 8 * wordSize];
  const start = cursor.skip(Math.ceil(count / width) * wordSize);
  let bits = "";
  for (let i = 0; i < count; i++) {
    const place = isMsbFirst ? i - (i % width) + (width - 1 - (i % width)) : i;
    bits += ((cursor.bytes[start + (place >> 3)] ?? 0) >> (place & 7)) & 1;
  }
  return bits;
}
