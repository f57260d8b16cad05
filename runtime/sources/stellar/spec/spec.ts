// A contract's spec, as plain JSON.

export type SimpleKind =
  | "val"
  | "bool"
  | "void"
  | "error"
  | "u32"
  | "i32"
  | "u64"
  | "i64"
  | "timepoint"
  | "duration"
  | "u128"
  | "i128"
  | "u256"
  | "i256"
  | "bytes"
  | "string"
  | "symbol"
  | "address";

export type SpecType =
  | { readonly kind: SimpleKind }
  | { readonly kind: "option" | "vec"; readonly of: SpecType }
  | { readonly kind: "result"; readonly ok: SpecType; readonly error: SpecType }
  | { readonly kind: "map"; readonly key: SpecType; readonly value: SpecType }
  | { readonly kind: "tuple"; readonly members: readonly SpecType[] }
  | { readonly kind: "named"; readonly name: string };

export type SpecField = { readonly name: string; readonly type: SpecType };

export type NamedType = { readonly name: string } & (
  | { readonly kind: "struct"; readonly fields: readonly SpecField[] }
  | { readonly kind: "alias"; readonly type: SpecType }
  | {
      readonly kind: "union";
      readonly cases: readonly { readonly name: string; readonly members: readonly SpecType[] }[];
    }
  | { readonly kind: "enum"; readonly cases: readonly { readonly name: string; readonly value: number }[] }
);

export type SpecEvent = {
  readonly name: string;
  readonly prefix: readonly string[];
  /** The topics that follow the prefix. */
  readonly topics: readonly SpecField[];
  readonly data: readonly SpecField[];
  readonly format: "single" | "vec" | "map";
};

export type Spec = {
  readonly types: readonly NamedType[];
  readonly events: readonly SpecEvent[];
  readonly functions: readonly { readonly name: string; readonly inputs: readonly SpecField[] }[];
};

/** Only these have plain values that are the same with and without a spec, and can be compared. */
export function isFilterable({ type }: SpecField): boolean {
  return /^(bool|[ui]\d+|timepoint|duration|bytes|string|symbol|address)$/.test(type.kind);
}
