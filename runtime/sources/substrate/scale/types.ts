/** How a value is laid out in SCALE. Types refer to each other directly, and may form cycles. */
export type ScaleType =
  | { readonly kind: "unit" | "bool" | "text" | "char" }
  | { readonly kind: "int"; readonly size: number; readonly isSigned: boolean }
  | { readonly kind: "compact"; readonly size: number }
  | { readonly kind: "bytes"; readonly length?: number }
  | { readonly kind: "account"; readonly length: 20 | 32 }
  | { readonly kind: "bits"; readonly wordSize: number; readonly isMsbFirst: boolean }
  | { readonly kind: "list"; readonly of: ScaleType; readonly length?: number }
  | { readonly kind: "option"; readonly of: ScaleType }
  | { readonly kind: "tuple"; readonly of: readonly ScaleType[] }
  | StructType
  | EnumType
  /** Any call of the runtime, by its pallet's index and its own. */
  | { readonly kind: "call"; readonly calls: ReadonlyMap<number, PalletItem> }
  /** Nothing says how it is laid out. Only meeting a value of it is an error. */
  | { readonly kind: "unknown"; readonly name: string };

export type StructType = { readonly kind: "struct"; readonly name: string; readonly fields: readonly Field[] };
export type EnumType = { readonly kind: "enum"; readonly name: string; readonly variants: readonly Variant[] };
export type Field = { readonly name: string; readonly type: ScaleType };

export type Variant = {
  readonly name: string;
  readonly index: number;
  readonly type?: ScaleType | undefined;
  /** The value, where the index alone gives it. */
  readonly constant?: number;
};

/** An event, call or error. */
export type PalletItem = {
  readonly pallet: string;
  readonly name: string;
  readonly type: StructType;
  readonly docs: string;
};

/** Integers up to this many bytes are numbers, and wider ones are bigints. */
export const NUMBER_SIZE = 4;

export const UNIT: ScaleType = { kind: "unit" };
export const BYTES: ScaleType = { kind: "bytes" };

export const uint = (size: number): ScaleType => ({ kind: "int", size, isSigned: false });

/** The key of a pallet's item: the two bytes that start it. */
export const itemKey = (palletIndex: number, index: number): number => palletIndex * 256 + index;

export function listOf(of: ScaleType, length?: number): ScaleType {
  return of.kind === "int" && of.size === 1 && !of.isSigned ? { kind: "bytes", length } : { kind: "list", of, length };
}

export function tupleOf(of: readonly ScaleType[]): ScaleType {
  return of.length > 1 ? { kind: "tuple", of } : (of[0] ?? UNIT);
}

/** `undefined` cannot tell `None` from `Some(None)`, so the outer one of two is an enum. */
export function optionOf(of: ScaleType): ScaleType {
  if (of.kind !== "option") return { kind: "option", of };
  return enumOf("Option", { None: undefined, Some: of });
}

export function compactOf(of: ScaleType): ScaleType {
  if (of.kind === "struct" && of.fields.length === 1 && of.fields[0]) {
    return { ...of, fields: [{ name: of.fields[0].name, type: compactOf(of.fields[0].type) }] };
  }
  if (of.kind === "int") return { kind: "compact", size: of.size };
  return of.kind === "unit" || of.kind === "unknown" ? of : { kind: "unknown", name: `Compact<${of.kind}>` };
}

export function structOf(name: string, fields: Readonly<Record<string, ScaleType>>): StructType {
  return { kind: "struct", name, fields: Object.entries(fields).map(([key, type]) => ({ name: key, type })) };
}

export function enumOf(name: string, variants: Readonly<Record<string, ScaleType | undefined>>): EnumType {
  return {
    kind: "enum",
    name,
    variants: Object.entries(variants).map(([key, type], index) => ({ name: key, index, type })),
  };
}

/** `free_balance` becomes `freeBalance`, and a field with no name `_0`. */
export function fieldName(name: string | undefined, position: number): string {
  if (!name) return `_${position}`;
  return name.replace(/^r#/, "").replace(/(?<=[a-z\d])_([a-z\d])/gi, (_, letter: string) => letter.toUpperCase());
}

/** A member of a decoded value, if it is an object. */
export function memberOf(value: unknown, key: string): unknown {
  return typeof value === "object" && value !== null ? Reflect.get(value, key) : undefined;
}
