import {
  BYTES,
  compactOf,
  type Field,
  fieldName,
  listOf,
  optionOf,
  type ScaleType,
  type StructType,
  tupleOf,
  uint,
  type Variant,
} from "../scale/types.js";

/** An entry of a `scale-info` registry, which both runtimes and ink! contracts have. */
export type PortableType = {
  readonly path: readonly string[];
  readonly params: ReadonlyMap<string, number | undefined>;
  readonly def:
    | { readonly kind: "composite"; readonly fields: readonly PortableField[] }
    | { readonly kind: "variant"; readonly variants: readonly PortableVariant[] }
    | { readonly kind: "list"; readonly of: number; readonly length?: number }
    | { readonly kind: "tuple"; readonly of: readonly number[] }
    | { readonly kind: "compact"; readonly of: number }
    | { readonly kind: "bits"; readonly store: number; readonly order: number }
    /** A primitive, or before v14 any type. */
    | { readonly kind: "named"; readonly name: string };
};

export type PortableField = { readonly name?: string | undefined; readonly type: number };

export type PortableVariant = {
  readonly name: string;
  readonly index: number;
  readonly fields: readonly PortableField[];
  readonly docs: string;
};

/** Types that handlers want otherwise than as they are built, by the end of their path. */
const WELL_KNOWN: Readonly<Record<string, ScaleType>> = {
  AccountId32: { kind: "account", length: 32 },
  AccountId20: { kind: "account", length: 20 },
  H160: { kind: "account", length: 20 },
  U256: uint(32),
  U512: uint(64),
  WrapperKeepOpaque: BYTES,
};

const MAX_DEPTH = 400;

export function primitive(name: string): ScaleType | undefined {
  const [, sign, bits] = /^([iu])(8|16|32|64|128|256)$/i.exec(name) ?? [];
  if (sign !== undefined) return { kind: "int", size: Number(bits) / 8, isSigned: sign.toLowerCase() === "i" };
  if (name === "bool" || name === "char") return { kind: name };
  return name === "str" ? { kind: "text" } : undefined;
}

/** Turns a registry's entries into `ScaleType`s. Wrappers of one field vanish. */
export class PortableTypes {
  readonly #entries: ReadonlyMap<number, PortableType>;
  readonly #byName: (name: string) => ScaleType | undefined;
  readonly #types = new Map<number, ScaleType>();
  #depth = 0;

  constructor(entries: ReadonlyMap<number, PortableType>, byName = primitive) {
    this.#entries = entries;
    this.#byName = byName;
  }

  override(id: number, type: ScaleType): void {
    this.#types.set(id, type);
  }

  get(id: number): ScaleType {
    const [known, entry] = [this.#types.get(id), this.#entries.get(id)];
    if (known !== undefined) return known;
    if (entry === undefined || this.#depth > MAX_DEPTH) return { kind: "unknown", name: `number ${id}` };
    this.#depth++;
    const type = this.#build(id, entry);
    this.#depth--;
    this.#types.set(id, type);
    return type;
  }

  struct(name: string, fields: readonly PortableField[]): StructType {
    return { kind: "struct", name, fields: this.#fields(fields) };
  }

  #fields(fields: readonly PortableField[]): Field[] {
    return fields.map(({ name, type }, position) => ({ name: fieldName(name, position), type: this.get(type) }));
  }

  #build(id: number, { path, def }: PortableType): ScaleType {
    const name = path.at(-1) ?? "Type";
    switch (def.kind) {
      case "named":
        return this.#byName(def.name) ?? { kind: "unknown", name: def.name };
      case "list":
        return listOf(this.get(def.of), def.length);
      case "tuple":
        return tupleOf(def.of.map((member) => this.get(member)));
      case "compact":
        return compactOf(this.get(def.of));
      case "bits": {
        const store = this.get(def.store);
        const isMsbFirst = this.#entries.get(def.order)?.path.at(-1) === "Msb0";
        return store.kind === "int" ? { kind: "bits", wordSize: store.size, isMsbFirst } : { kind: "unknown", name };
      }
      case "composite": {
        if (Object.hasOwn(WELL_KNOWN, name)) return WELL_KNOWN[name] as ScaleType;
        if (def.fields[0]?.name === undefined) {
          const inner = tupleOf(def.fields.map(({ type }) => this.get(type)));
          const length = name === "AccountId" && inner.kind === "bytes" ? inner.length : undefined;
          return length === 32 || length === 20 ? { kind: "account", length } : inner;
        }
        // Known before its fields are, so that they can refer to it.
        const struct = { kind: "struct" as const, name, fields: [] as Field[] };
        this.#types.set(id, struct);
        struct.fields = this.#fields(def.fields);
        return struct;
      }
      case "variant": {
        const some = path.length === 1 && name === "Option" ? def.variants[1]?.fields[0] : undefined;
        if (some !== undefined) return optionOf(this.get(some.type));
        const union = { kind: "enum" as const, name, variants: [] as Variant[] };
        this.#types.set(id, union);
        union.variants = def.variants.map((variant) => this.#variant(variant));
        return union;
      }
    }
  }

  #variant({ name, index, fields }: PortableVariant): Variant {
    if (fields.length === 0) return { name, index };
    const isNamed = fields[0]?.name !== undefined;
    return {
      name,
      index,
      type: isNamed ? this.struct(name, fields) : tupleOf(fields.map(({ type }) => this.get(type))),
    };
  }
}
