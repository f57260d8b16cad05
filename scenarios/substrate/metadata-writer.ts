import { compact, littleEndian, withLength } from "../../runtime/sources/substrate/scale/encode.js";

/** The id of a type. */
export type Id = number;
export type Members = Record<string, Id> | Id[];
export type Variants = Record<string, Members>;

export type PalletSpec = {
  index: number;
  calls?: Variants;
  events?: Variants;
  /** With their docs. */
  errors?: Record<string, string>;
  /** `keys` are pairs of a hasher's index and a type. */
  storage?: Record<string, { keys?: [number, Id][]; value: Id; fallback?: Buffer }>;
  constants?: Record<string, [Id, Buffer]>;
};

export type RuntimeSpec = {
  pallets: Record<string, PalletSpec>;
  address: Id;
  signature: Id;
  extensions: Record<string, Id>;
  apis?: Record<string, Record<string, { inputs: Record<string, Id>; output: Id }>>;
};

type Part = Buffer | number | string;

const join = (...parts: Part[]) =>
  Buffer.concat(
    parts.map((part) =>
      typeof part === "string" ? withLength(Buffer.from(part)) : typeof part === "number" ? compact(part) : part,
    ),
  );
const list = <Item>(items: Item[], write: (item: Item, i: number) => Part) => join(items.length, ...items.map(write));
const option = <Value>(value: Value | undefined, write: (value: Value) => Part) =>
  value === undefined ? Buffer.of(0) : join(Buffer.of(1), write(value));
const NONE = Buffer.of(0);
const PRIMITIVES = "bool char str u8 u16 u32 u64 u128 u256 i8 i16 i32 i64 i128 i256".split(" ");

/** Writes metadata v15 for a made-up runtime. */
export class MetadataWriter {
  /** The runtime's call, which is defined last. */
  readonly call: Id = 0;
  readonly #types: Buffer[] = [Buffer.alloc(0)];

  primitive(name: string): Id {
    return this.#add("", Buffer.of(5, PRIMITIVES.indexOf(name)));
  }

  struct(path: string, members: Members): Id {
    return this.#add(path, join(Buffer.of(0), fields(members)));
  }

  enum(path: string, variants: Variants | string[], docs: Record<string, string> = {}): Id {
    const entries = Array.isArray(variants)
      ? variants.map((name) => [name, []] as [string, Members])
      : Object.entries(variants);
    return this.#add(path, variantsOf(entries.map(([name, members], index) => [name, members, index, docs[name]])));
  }

  option(of: Id): Id {
    return this.enum("Option", { None: [], Some: [of] });
  }

  vec(of: Id): Id {
    return this.#add("", join(Buffer.of(2), of));
  }

  array(of: Id, length: number): Id {
    return this.#add("", join(Buffer.of(3), littleEndian(BigInt(length), 4), of));
  }

  tuple(...of: Id[]): Id {
    return this.#add("", join(Buffer.of(4), of.length, ...of));
  }

  compact(of: Id): Id {
    return this.#add("", join(Buffer.of(6), of));
  }

  write({ pallets, address, signature, extensions, apis = {} }: RuntimeSpec): string {
    const unit = this.tuple();
    const outer: [string, Members, number][] = [];
    const written = list(Object.entries(pallets), ([name, pallet]) => {
      const { index, errors, storage, constants = {} } = pallet;
      const calls = pallet.calls && this.enum("Call", pallet.calls);
      if (calls !== undefined) outer.push([name, [calls], index]);
      return join(
        name,
        option(storage, (entries) =>
          join(
            name,
            list(Object.entries(entries), ([key, entry]) => this.#entry(key, entry)),
          ),
        ),
        option(calls, (id) => id),
        option(pallet.events, (events) => this.enum("Event", events)),
        list(Object.entries(constants), ([key, [type, value]]) => join(key, type, withLength(value), NONE)),
        option(errors, (docs) => this.enum("Error", Object.keys(docs), docs)),
        Buffer.of(index),
        NONE,
      );
    });
    this.#types[this.call] = typeOf("RuntimeCall", variantsOf(outer));
    const metadata = join(
      Buffer.from("meta\x0f"),
      list(this.#types, (type, id) => join(id, type)),
      written,
      join(Buffer.of(4), address, this.call, signature, unit),
      list(Object.entries(extensions), ([name, type]) => join(name, type, unit)),
      unit,
      list(Object.entries(apis), ([api, methods]) => {
        const each = list(Object.entries(methods), ([name, { inputs, output }]) =>
          join(
            name,
            list(Object.entries(inputs), (input) => join(...input)),
            output,
            NONE,
          ),
        );
        return join(api, each, NONE);
      }),
      join(this.call, unit, unit, NONE),
    );
    return `0x${metadata.toString("hex")}`;
  }

  #entry(name: string, { keys = [], value, fallback }: NonNullable<PalletSpec["storage"]>[string]): Buffer {
    const key = keys.length > 1 ? this.tuple(...keys.map(([, type]) => type)) : keys[0]?.[1];
    const type =
      key === undefined
        ? join(NONE, value)
        : join(
            Buffer.of(1),
            list(keys, ([hasher]) => Buffer.of(hasher)),
            key,
            value,
          );
    return join(name, Buffer.of(fallback ? 1 : 0), type, withLength(fallback ?? NONE), NONE);
  }

  #add(path: string, definition: Buffer): Id {
    const type = typeOf(path, definition);
    const known = this.#types.findIndex((one) => one.equals(type));
    return known < 0 ? this.#types.push(type) - 1 : known;
  }
}

const typeOf = (path: string, definition: Buffer) =>
  join(
    list(path ? path.split("::") : [], (part) => part),
    NONE,
    definition,
    NONE,
  );

function fields(members: Members): Buffer {
  const all = Array.isArray(members) ? members.map((id) => [undefined, id] as const) : Object.entries(members);
  return list([...all], ([name, id]) =>
    join(
      option(name, (text) => text),
      id,
      NONE,
      NONE,
    ),
  );
}

function variantsOf(variants: [name: string, members: Members, index: number, docs?: string][]): Buffer {
  const each = list(variants, ([name, members, index, docs]) =>
    join(
      name,
      fields(members),
      Buffer.of(index),
      list(docs ? [docs] : [], (line) => line),
    ),
  );
  return join(Buffer.of(1), each);
}
