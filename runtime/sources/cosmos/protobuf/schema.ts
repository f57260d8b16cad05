/** What a project's `.proto` files define, as plain JSON. Names are full, with no leading dot. */
export type ProtoSchema = {
  readonly messages: Readonly<Record<string, readonly ProtoField[]>>;
  /** By path: `/osmosis.poolmanager.v1beta1.Query/Pool`. */
  readonly methods: Readonly<Record<string, ProtoMethod>>;
};

export type ProtoMethod = { readonly request: string; readonly response: string };

export type ProtoField = {
  /** In camel case. */
  readonly name: string;
  readonly id: number;
  /** A scalar, which is `int32` for an enum, or the name of a message. That of a map is its entry: a key and a value. */
  readonly type: string;
  /** A `single` field that is absent has its zero value. An `optional` one is undefined. */
  readonly rule: "single" | "optional" | "repeated" | "map";
  readonly docs?: string | undefined;
};

export type ScalarKind = "string" | "boolean" | "Uint8Array" | "number" | "bigint";

/** The TypeScript type of each scalar. These are the choices of cosmjs-types, so that all messages read alike. */
export const SCALARS: ReadonlyMap<string, ScalarKind> = new Map<string, ScalarKind>([
  ["string", "string"],
  ["bool", "boolean"],
  ["bytes", "Uint8Array"],
  ...["double", "float", "int32", "uint32", "sint32", "fixed32", "sfixed32"].map((name) => [name, "number"] as const),
  ...["int64", "uint64", "sint64", "fixed64", "sfixed64"].map((name) => [name, "bigint"] as const),
]);

export type Fields = Readonly<Record<string, unknown>>;

export type Codec = {
  readonly fields: readonly string[];
  /** Throws if the bytes are not such a message. `depth` counts the messages around this one. */
  decode(bytes: Uint8Array, depth?: number): Fields;
  /** Fields may be left out. */
  encode(value: Fields): Uint8Array;
};
