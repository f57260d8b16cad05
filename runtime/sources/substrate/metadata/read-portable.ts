import { type Cursor, ScaleError } from "../scale/cursor.js";
import { type Hasher, HASHERS } from "./metadata.js";
import type { PortableField, PortableType } from "./portable-types.js";

/** Metadata v14 to v16 as it is laid out, less what an indexer has no use for. Numbers are ids of types. */
export type Portable = {
  readonly types: ReadonlyMap<number, PortableType>;
  readonly pallets: readonly PortablePallet[];
  readonly extrinsic: Partial<Record<"address" | "call" | "signature", number>> & {
    readonly extensions: readonly Labelled[];
    /** From v16: the places in `extensions` that each version has. */
    readonly sets?: ReadonlyMap<number, readonly number[]>;
  };
  readonly apis: readonly { readonly name: string; readonly methods: readonly PortableMethod[] }[];
};

export type PortablePallet = Record<"calls" | "events" | "errors", number | undefined> & {
  readonly name: string;
  readonly index: number;
  readonly storage: { readonly prefix: string; readonly entries: readonly PortableEntry[] } | undefined;
  readonly constants: readonly (Labelled & { readonly bytes: Buffer; readonly docs: string })[];
};

export type PortableEntry = {
  readonly name: string;
  readonly hashers: readonly Hasher[];
  readonly key: number | undefined;
  readonly value: number;
  readonly fallback: Buffer | undefined;
  readonly docs: string;
};

type Labelled = { readonly name: string; readonly type: number };
type PortableMethod = { name: string; inputs: readonly Labelled[]; output: number; docs: string };

const PRIMITIVES = "bool char str u8 u16 u32 u64 u128 u256 i8 i16 i32 i64 i128 i256".split(" ");

/** Reads what follows the version byte, to the end. */
export function readPortable(cursor: Cursor, version: number): Portable {
  const reader = new PortableReader(cursor, version);
  const portable = reader.read();
  cursor.end();
  return portable;
}

/** The members of each object literal are read in the order in which they are written. */
class PortableReader {
  readonly #cursor: Cursor;
  readonly #version: number;

  constructor(cursor: Cursor, version: number) {
    this.#cursor = cursor;
    this.#version = version;
  }

  read(): Portable {
    const cursor = this.#cursor;
    const types = new Map(cursor.list(() => [this.#id(), this.#type()]));
    const pallets = cursor.list(() => this.#pallet());
    const extrinsic = this.#extrinsic(types);
    if (this.#version < 16) this.#id();
    if (this.#version === 14) return { types, pallets, extrinsic, apis: [] };
    const apis = cursor.list(() => this.#api());
    // The outer enums, of which the first is the call, and the custom values.
    const [call] = [this.#id(), this.#id(), this.#id()];
    cursor.list(() => [this.#labelled(), this.#bytes()]);
    return { types, pallets, extrinsic: { ...extrinsic, call }, apis };
  }

  #id(): number {
    return Number(this.#cursor.compact());
  }

  #bytes(): Buffer {
    return this.#cursor.take(this.#cursor.count());
  }

  #labelled(): Labelled {
    return { name: this.#cursor.text(), type: this.#id() };
  }

  /** Only the first paragraph is kept. */
  #docs(): string {
    const lines = this.#cursor.list(() => this.#cursor.text().trim());
    return lines.slice(0, lines.includes("") ? lines.indexOf("") : undefined).join(" ");
  }

  #docsAndDeprecation(): string {
    const docs = this.#docs();
    if (this.#version >= 16) this.#deprecation();
    return docs;
  }

  #deprecation(): void {
    const cursor = this.#cursor;
    if (cursor.byte() !== 2) return;
    cursor.text();
    cursor.option(() => cursor.text());
  }

  #type(): PortableType {
    const cursor = this.#cursor;
    const path = cursor.list(() => cursor.text());
    const params = new Map(cursor.list(() => [cursor.text(), cursor.option(() => this.#id())]));
    const def = this.#definition();
    this.#docs();
    return { path, params, def };
  }

  #definition(): PortableType["def"] {
    const cursor = this.#cursor;
    const kind = cursor.byte();
    switch (kind) {
      case 0:
        return { kind: "composite", fields: this.#fields() };
      case 1: {
        const variants = cursor.list(() => {
          return { name: cursor.text(), fields: this.#fields(), index: cursor.byte(), docs: this.#docs() };
        });
        return { kind: "variant", variants };
      }
      case 2:
        return { kind: "list", of: this.#id() };
      case 3:
        return { kind: "list", length: cursor.u32(), of: this.#id() };
      case 4:
        return { kind: "tuple", of: cursor.list(() => this.#id()) };
      case 5:
        return { kind: "named", name: PRIMITIVES[cursor.byte()] ?? "primitive" };
      case 6:
        return { kind: "compact", of: this.#id() };
      case 7:
        return { kind: "bits", store: this.#id(), order: this.#id() };
      // What polkadot-js makes of a type's name in older metadata.
      case 8:
        return { kind: "named", name: cursor.text() };
      default:
        throw new ScaleError(`there is no kind of type ${kind}`);
    }
  }

  #fields(): PortableField[] {
    const cursor = this.#cursor;
    return cursor.list(() => {
      const field = { name: cursor.option(() => cursor.text()), type: this.#id() };
      cursor.option(() => cursor.text());
      this.#docs();
      return field;
    });
  }

  #pallet(): PortablePallet {
    const cursor = this.#cursor;
    const pallet = {
      name: cursor.text(),
      storage: cursor.option(() => ({ prefix: cursor.text(), entries: cursor.list(() => this.#entry()) })),
      calls: this.#enum(),
      events: this.#enum(),
      constants: cursor.list(() => ({ ...this.#labelled(), bytes: this.#bytes(), docs: this.#docsAndDeprecation() })),
      errors: this.#enum(),
    };
    if (this.#version >= 16) {
      // Associated types, and view functions.
      cursor.list(() => [this.#labelled(), this.#docs()]);
      cursor.list(() => [cursor.skip(32), this.#method()]);
    }
    const index = cursor.byte();
    if (this.#version >= 15) this.#docsAndDeprecation();
    return { ...pallet, index };
  }

  #enum(): number | undefined {
    const cursor = this.#cursor;
    return cursor.option(() => {
      const id = this.#id();
      if (this.#version >= 16) cursor.list(() => [cursor.byte(), this.#deprecation()]);
      return id;
    });
  }

  #entry(): PortableEntry {
    const cursor = this.#cursor;
    const [name, hasDefault, isMap] = [cursor.text(), cursor.flag(), cursor.flag()];
    const hashers = isMap ? cursor.list(() => this.#hasher()) : [];
    const [key, value, fallback] = [isMap ? this.#id() : undefined, this.#id(), this.#bytes()];
    return { name, hashers, key, value, fallback: hasDefault ? fallback : undefined, docs: this.#docsAndDeprecation() };
  }

  #hasher(): Hasher {
    const hasher = HASHERS[this.#cursor.byte()];
    if (hasher === undefined) throw new ScaleError("a storage map has an unknown hasher");
    return hasher;
  }

  #extrinsic(types: Portable["types"]): Portable["extrinsic"] {
    const cursor = this.#cursor;
    const readExtensions = (): Labelled[] =>
      cursor.list(() => {
        const extension = this.#labelled();
        this.#id();
        return extension;
      });
    if (this.#version === 14) {
      const [{ params } = { params: undefined }] = [types.get(this.#id()), cursor.byte()] as const;
      const [address, call, signature] = ["Address", "Call", "Signature"].map((name) => params?.get(name));
      return { address, call, signature, extensions: readExtensions() };
    }
    cursor.skip(this.#version === 15 ? 1 : cursor.count());
    const parts = { address: this.#id(), call: this.#id(), signature: this.#id() };
    if (this.#version === 15) this.#id();
    const sets =
      this.#version === 15 ? undefined : new Map(cursor.list(() => [cursor.byte(), cursor.list(() => this.#id())]));
    return { ...parts, sets, extensions: readExtensions() };
  }

  #api(): Portable["apis"][number] {
    const cursor = this.#cursor;
    const api = { name: cursor.text(), methods: cursor.list(() => this.#method()) };
    this.#docs();
    if (this.#version >= 16) {
      cursor.compact();
      this.#deprecation();
    }
    return api;
  }

  #method(): PortableMethod {
    const cursor = this.#cursor;
    const [name, inputs] = [cursor.text(), cursor.list(() => this.#labelled())];
    return { name, inputs, output: this.#id(), docs: this.#docsAndDeprecation() };
  }
}
