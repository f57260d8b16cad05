import type * as X from "@stellar/stellar-sdk/xdr";
import { messageOf, SluiceError } from "../../../model/errors.js";
import { readerOf, schemaOf } from "../xdr/codec.js";
import { skipperOf } from "../xdr/compile.js";
import { textOf } from "../xdr/parts.js";
import type { NamedType, SimpleKind, Spec, SpecEvent, SpecField, SpecType } from "./spec.js";

const SECTION = "contractspecv0";
const WASM_HEADER_BYTES = 8;

// prettier-ignore
const SIMPLE: Readonly<Record<number, SimpleKind>> = {
  0: "val", 1: "bool", 2: "void", 3: "error", 4: "u32", 5: "i32", 6: "u64", 7: "i64", 8: "timepoint", 9: "duration",
  10: "u128", 11: "i128", 12: "u256", 13: "i256", 14: "bytes", 16: "string", 17: "symbol", 19: "address", 20: "address",
  1006: "bytes",
};

/** The spec in a contract's Wasm, which is not run or compiled. */
function sectionOf(wasm: Buffer): Buffer {
  let at = WASM_HEADER_BYTES;
  function size(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = wasm.readUInt8(at++);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }
  const found: Buffer[] = [];
  while (at < wasm.length) {
    const isCustom = wasm.readUInt8(at++) === 0;
    const end = size() + at;
    const nameEnd = isCustom ? size() + at : at;
    if (wasm.toString("utf8", at, nameEnd) === SECTION) found.push(wasm.subarray(nameEnd, end));
    at = end;
  }
  return Buffer.concat(found);
}

function entriesOf(file: Buffer, xdr: typeof X): X.ScSpecEntryWire[] {
  const text = file.toString("latin1");
  // Each entry may have been encoded on its own, with its own padding.
  const chunks = /^[\w+/=\s]*$/.test(text) ? (text.replace(/\s/g, "").match(/[^=]+=*/g) ?? []) : undefined;
  const decoded = chunks && Buffer.concat(chunks.map((chunk) => Buffer.from(chunk, "base64")));
  const bytes = text.startsWith("\0asm") ? sectionOf(file) : (decoded ?? file);
  const [skip, read] = [skipperOf(schemaOf(xdr.ScSpecEntry)), readerOf(xdr.ScSpecEntry)];
  const entries = [];
  for (let at = 0; at < bytes.length;) entries.push(read(bytes.subarray(at, (at = skip(bytes, at)))));
  return entries;
}

function typeOf(type: X.ScSpecTypeDefWire): SpecType {
  switch (type.type) {
    case 1000:
      return { kind: "option", of: typeOf(type.option.valueType) };
    case 1001:
      return { kind: "result", ok: typeOf(type.result.okType), error: typeOf(type.result.errorType) };
    case 1002:
      return { kind: "vec", of: typeOf(type.vec.elementType) };
    case 1004:
      return { kind: "map", key: typeOf(type.map.keyType), value: typeOf(type.map.valueType) };
    case 1005:
      return { kind: "tuple", members: type.tuple.valueTypes.map(typeOf) };
    case 2000:
      return { kind: "named", name: textOf(type.udt.name) };
    default:
      return { kind: SIMPLE[type.type] ?? "val" };
  }
}

function fieldOf({ name, type }: X.ScSpecFunctionInputV0Wire): SpecField {
  return { name: textOf(name), type: typeOf(type) };
}

function namedType(entry: X.ScSpecEntryWire): NamedType | undefined {
  switch (entry.kind) {
    case 1: {
      const [name, fields] = [textOf(entry.udtStructV0.name), entry.udtStructV0.fields.map(fieldOf)];
      // The fields of a tuple struct are numbered, and its value is a list.
      const isTuple = fields.length > 0 && fields.every((field) => /^\d+$/.test(field.name));
      const members = fields.map(({ type }) => type);
      return isTuple ? { name, kind: "alias", type: { kind: "tuple", members } } : { name, kind: "struct", fields };
    }
    case 2: {
      const cases = entry.udtUnionV0.cases.map((one) =>
        one.kind === 0
          ? { name: textOf(one.voidCase.name), members: [] }
          : { name: textOf(one.tupleCase.name), members: one.tupleCase.type.map(typeOf) },
      );
      return { name: textOf(entry.udtUnionV0.name), kind: "union", cases };
    }
    case 3: {
      const cases = entry.udtEnumV0.cases.map(({ name, value }) => ({ name: textOf(name), value }));
      return { name: textOf(entry.udtEnumV0.name), kind: "enum", cases };
    }
    case 4:
      return { name: textOf(entry.udtErrorEnumV0.name), kind: "alias", type: { kind: "error" } };
    default:
      return undefined;
  }
}

function eventOf({ name, prefixTopics, params, dataFormat }: X.ScSpecEventV0Wire): SpecEvent {
  return {
    name: textOf(name),
    prefix: prefixTopics.map(textOf),
    topics: params.filter(({ location }) => location === 1).map(fieldOf),
    data: params.filter(({ location }) => location === 0).map(fieldOf),
    format: dataFormat === 0 ? "single" : dataFormat === 1 ? "vec" : "map",
  };
}

/** A library that is linked in twice repeats its entries. */
function distinct<Named extends { readonly name: string }>(all: readonly Named[]): Named[] {
  return all.filter((one, place) => all.findIndex(({ name }) => name === one.name) === place);
}

/** Takes a contract's Wasm, or its spec's entries as XDR or base64. Errors call the file `name`. */
export function readSpec(file: Buffer, name: string, xdr: typeof X): Spec {
  const hint = "Give the contract's .wasm file, or the XDR of its spec's entries, in base64 or as bytes.";
  let entries: X.ScSpecEntryWire[];
  try {
    entries = entriesOf(file, xdr);
  } catch (cause) {
    throw new SluiceError(`${name} is not a contract's spec (${messageOf(cause).replace(/\.$/, "")}).`, {
      hint,
      cause,
    });
  }
  if (entries.length === 0) throw new SluiceError(`${name} holds no spec.`, { hint });
  const functions = entries.flatMap((entry) => (entry.kind === 0 ? entry.functionV0 : []));
  return {
    types: distinct(entries.flatMap((entry) => namedType(entry) ?? [])),
    events: distinct(entries.flatMap((entry) => (entry.kind === 5 ? eventOf(entry.eventV0) : []))),
    functions: distinct(functions.map((one) => ({ name: textOf(one.name), inputs: one.inputs.map(fieldOf) }))),
  };
}
