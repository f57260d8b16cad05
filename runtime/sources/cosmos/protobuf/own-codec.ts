import type * as Protobuf from "protobufjs";
import { loadPeer } from "../../peers.js";
import { type Codec, type Fields, type ProtoField, type ScalarKind, SCALARS } from "./schema.js";

/** Whatever walks a payload later does so by recursion. */
const MAX_DEPTH = 64;

const ZEROS: Readonly<Record<ScalarKind, unknown>> = {
  string: "",
  boolean: false,
  Uint8Array: new Uint8Array(),
  number: 0,
  bigint: 0n,
};

export function loadProtobuf(root: string): typeof Protobuf {
  return loadPeer("protobufjs", { root, purpose: "Reading .proto files", packages: ["protobufjs"] });
}

/**
 * A codec for one of the project's messages. protobufjs reads only its top level, with each inner message as bytes.
 * So a field can be of a standard type, for which there is a codec but no `.proto`.
 */
export function ownCodec(
  fields: readonly ProtoField[],
  protobuf: typeof Protobuf,
  codecOf: (name: string) => Codec,
): Codec {
  const flat = new protobuf.Type("Flat");
  for (const { id, type, rule } of fields) {
    const isList = rule === "repeated" || rule === "map";
    flat.add(new protobuf.Field(`f${id}`, id, SCALARS.has(type) ? type : "bytes", isList ? "repeated" : undefined));
  }
  new protobuf.Root().add(flat).resolveAll();

  function readOne(type: string, wire: unknown, depth: number): unknown {
    const scalar = SCALARS.get(type);
    if (scalar === undefined) return codecOf(type).decode((wire ?? ZEROS.Uint8Array) as Uint8Array, depth + 1);
    if (wire === undefined) return ZEROS[scalar];
    if (scalar === "bigint") return BigInt(String(wire));
    return scalar === "Uint8Array" ? new Uint8Array(wire as Uint8Array) : wire;
  }

  function read({ type, rule }: ProtoField, wire: unknown, depth: number): unknown {
    if (rule === "optional" && wire === undefined) return undefined;
    if (rule === "optional" || rule === "single") return readOne(type, wire, depth);
    const list = ((wire ?? []) as unknown[]).map((one) => readOne(type, one, depth));
    return rule === "map" ? Object.fromEntries((list as Fields[]).map(({ key, value }) => [key, value])) : list;
  }

  function writeOne(type: string, value: unknown): unknown {
    const scalar = SCALARS.get(type);
    if (scalar === undefined) return codecOf(type).encode(value as Fields);
    if (scalar === "bigint") return BigInt(String(value)).toString();
    // The keys of a map come as text.
    return scalar === "boolean" ? String(value) === "true" : scalar === "number" ? Number(value) : value;
  }

  function write({ type, rule }: ProtoField, value: unknown): unknown {
    if (rule === "map") return Object.entries(value as Fields).map(([key, one]) => writeOne(type, { key, value: one }));
    return rule === "repeated" ? (value as unknown[]).map((one) => writeOne(type, one)) : writeOne(type, value);
  }

  return {
    fields: fields.map(({ name }) => name),
    decode(bytes, depth = 0) {
      if (depth > MAX_DEPTH) throw new Error(`messages are nested more than ${MAX_DEPTH} deep`);
      // Absent fields are inherited, and so left out here.
      const wire: Fields = { ...flat.decode(bytes) };
      return Object.fromEntries(fields.map((field) => [field.name, read(field, wire[`f${field.id}`], depth)]));
    },
    encode(value) {
      const given = fields.filter(({ name }) => Object.hasOwn(value, name) && value[name] != null);
      return flat.encode(Object.fromEntries(given.map((one) => [`f${one.id}`, write(one, value[one.name])]))).finish();
    },
  };
}
