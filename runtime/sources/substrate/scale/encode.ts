import { SluiceError } from "../../../model/errors.js";
import { isFields, show } from "../../../model/values.js";
import { accountBytes } from "./addresses.js";
import { fromHex, isHex } from "./cursor.js";
import { memberOf, type ScaleType } from "./types.js";

/** The reverse of decoding. If the value does not fit, the `SluiceError` calls it `what`. */
export function encode(type: ScaleType, value: unknown, what: string): Buffer {
  const refuse = (expected: string): never => {
    throw new SluiceError(`${what} must be ${expected}, not ${show(value)}.`);
  };
  const each = (types: readonly ScaleType[], values: readonly unknown[]): Buffer =>
    Buffer.concat(types.map((member, i) => encode(member, values[i], `${what}[${i}]`)));

  switch (type.kind) {
    case "unit":
      return Buffer.alloc(0);
    case "bool":
      return typeof value === "boolean" ? Buffer.of(Number(value)) : refuse("true or false");
    case "text":
      return typeof value === "string" ? withLength(Buffer.from(value)) : refuse("a string");
    case "char": {
      const isChar = typeof value === "string" && [...value].length === 1;
      return isChar ? littleEndian(BigInt(value.codePointAt(0) ?? 0), 4) : refuse("one character");
    }
    case "int":
    case "compact": {
      const [isSigned, bits] = [type.kind === "int" && type.isSigned, 8 * type.size];
      const integer = Number.isSafeInteger(value) ? BigInt(Number(value)) : value;
      if (typeof integer !== "bigint" || integer !== (isSigned ? BigInt.asIntN : BigInt.asUintN)(bits, integer)) {
        return refuse(`an integer that fits ${isSigned ? "i" : "u"}${bits}`);
      }
      return type.kind === "compact" ? compact(integer) : littleEndian(BigInt.asUintN(bits, integer), type.size);
    }
    case "bytes":
      if (type.length === undefined) return isHex(value) ? withLength(fromHex(value)) : refuse("bytes in hex");
      return isHex(value) && value.length === 2 + 2 * type.length
        ? fromHex(value)
        : refuse(`${type.length} bytes in hex`);
    case "account": {
      const bytes = accountBytes(value);
      return bytes?.length === type.length
        ? bytes
        : refuse(type.length === 20 ? "a 20-byte address" : "an SS58 address");
    }
    case "bits":
      if (typeof value !== "string" || !/^[01]*$/.test(value)) return refuse("a string of 0 and 1");
      return Buffer.concat([compact(value.length), packBits(value, type.wordSize, type.isMsbFirst)]);
    case "list": {
      if (!Array.isArray(value) || value.length !== (type.length ?? value.length)) {
        return refuse(type.length === undefined ? "an array" : `an array of ${type.length}`);
      }
      const members = each(Array<ScaleType>(value.length).fill(type.of), value);
      return type.length === undefined ? Buffer.concat([compact(value.length), members]) : members;
    }
    case "option":
      return value === undefined ? Buffer.of(0) : Buffer.concat([Buffer.of(1), encode(type.of, value, what)]);
    case "tuple":
      return Array.isArray(value) && value.length === type.of.length
        ? each(type.of, value)
        : refuse(`an array of ${type.of.length}`);
    case "struct":
      if (!isFields(value)) return refuse(`an object with ${type.fields.map(({ name }) => name).join(", ")}`);
      return Buffer.concat(type.fields.map(({ name, type: field }) => encode(field, value[name], `${what}.${name}`)));
    case "enum": {
      const variant = type.variants.find(({ name }) => name === memberOf(value, "type"));
      if (variant === undefined) {
        return refuse(
          `an object whose type is one of ${[...new Set(type.variants.map(({ name }) => name))].join(", ")}`,
        );
      }
      const payload = variant.type ? [encode(variant.type, memberOf(value, "value"), `${what}.value`)] : [];
      return Buffer.concat([Buffer.of(variant.index), ...payload]);
    }
    case "call":
      for (const [key, { pallet, name, type: args }] of type.calls) {
        if (pallet !== memberOf(value, "pallet") || name !== memberOf(value, "name")) continue;
        return Buffer.concat([Buffer.of(key >> 8, key & 255), encode(args, memberOf(value, "args"), `${what}.args`)]);
      }
      return refuse("a call of the runtime, as { pallet, name, args }");
    case "unknown":
      throw new SluiceError(`${what} cannot be encoded: nothing defines the type ${type.name}.`);
  }
}

export function compact(value: number | bigint): Buffer {
  const integer = BigInt(value);
  if (integer < 2 ** 6) return littleEndian(integer << 2n, 1);
  if (integer < 2 ** 14) return littleEndian((integer << 2n) | 1n, 2);
  if (integer < 2 ** 30) return littleEndian((integer << 2n) | 2n, 4);
  const size = Math.ceil(integer.toString(16).length / 2);
  return Buffer.concat([Buffer.of(((size - 4) << 2) | 3), littleEndian(integer, size)]);
}

export function withLength(bytes: Buffer): Buffer {
  return Buffer.concat([compact(bytes.length), bytes]);
}

export function littleEndian(value: bigint, size: number): Buffer {
  return Buffer.from(value.toString(16).padStart(2 * size, "0"), "hex").reverse();
}

function packBits(bits: string, wordSize: number, isMsbFirst: boolean): Buffer {
  const width = 8 * wordSize;
  const words = (bits.match(new RegExp(`.{1,${width}}`, "g")) ?? []).map((word) => [...word.padEnd(width, "0")]);
  const ordered = words.map((word) => (isMsbFirst ? word : word.reverse()).join(""));
  return Buffer.concat(ordered.map((word) => littleEndian(BigInt(`0b${word}`), wordSize)));
}
