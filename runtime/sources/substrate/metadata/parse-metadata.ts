import { SluiceError } from "../../../model/errors.js";
import { Cursor, ScaleError } from "../scale/cursor.js";
import { type Field, itemKey, type PalletItem, type ScaleType } from "../scale/types.js";
import { type LegacyOptions, readLegacy } from "./legacy-metadata.js";
import type { Metadata, Named, StorageEntry } from "./metadata.js";
import { PortableTypes } from "./portable-types.js";
import { type Portable, type PortableEntry, readPortable } from "./read-portable.js";

const MAGIC = Buffer.from("meta");
const [OLDEST, FIRST_PORTABLE, NEWEST] = [9, 14, 16];

/** From the version byte on. Nodes and tools put `meta` before it, and the runtime API an option and a length too. */
export function bareMetadata(bytes: Buffer): Buffer {
  const at = bytes.subarray(0, 10).indexOf(MAGIC);
  return at < 0 ? bytes : bytes.subarray(at + MAGIC.length);
}

export function isLegacy(bytes: Buffer): boolean {
  return (bareMetadata(bytes)[0] ?? 0) < FIRST_PORTABLE;
}

/** Errors call the bytes `what`. */
export function parseMetadata(bytes: Buffer, what: string, options: LegacyOptions): Metadata {
  const bare = bareMetadata(bytes);
  const version = bare[0] ?? 0;
  if (version < OLDEST || version > NEWEST) {
    throw new SluiceError(`${what} is not metadata of a version from ${OLDEST} to ${NEWEST}.`);
  }
  try {
    if (version >= FIRST_PORTABLE) {
      const portable = readPortable(new Cursor(bare, 1), version);
      return assemble(version, portable, new PortableTypes(portable.types), newCallType());
    }
    const call = newCallType();
    const { portable, byName, extrinsic } = readLegacy(Buffer.concat([MAGIC, bare]), what, call, options);
    return { ...assemble(version, portable, new PortableTypes(portable.types, byName), call), extrinsic };
  } catch (cause) {
    if (!(cause instanceof ScaleError)) throw cause;
    throw new SluiceError(`${what} cannot be read as metadata v${version}: ${cause.message}.`, { cause });
  }
}

type CallType = { readonly kind: "call"; readonly calls: Map<number, PalletItem> };

const newCallType = (): CallType => ({ kind: "call", calls: new Map() });

function assemble(version: number, portable: Portable, types: PortableTypes, call: CallType): Metadata {
  if (portable.extrinsic.call !== undefined) types.override(portable.extrinsic.call, call);
  const items = { calls: call.calls, events: new Map<number, PalletItem>(), errors: new Map<number, PalletItem>() };
  for (const group of ["calls", "events", "errors"] as const) {
    // Before v12 a pallet has no index. Its place counts: among all for errors, or else among those that have such items.
    const pallets = portable.pallets.filter((pallet) => group === "errors" || pallet[group] !== undefined);
    for (const [place, pallet] of pallets.entries()) {
      const def = portable.types.get(pallet[group] ?? -1)?.def;
      for (const { name, index, fields, docs } of def?.kind === "variant" ? def.variants : []) {
        const item = { pallet: pallet.name, name, type: types.struct(name, fields), docs };
        items[group].set(itemKey(version >= 12 ? pallet.index : place, index), item);
      }
    }
  }

  const byName = (all: Map<number, PalletItem>): Map<string, PalletItem> =>
    new Map([...all.values()].map((item) => [`${item.pallet}.${item.name}`, item]));
  const storage = new Map<string, StorageEntry>();
  const constant = new Map<string, Named["constant"]>();
  for (const { name: pallet, storage: own = { prefix: "", entries: [] }, constants } of portable.pallets) {
    for (const entry of own.entries) storage.set(`${pallet}.${entry.name}`, storageEntry(own.prefix, entry, types));
    for (const { name, type, ...rest } of constants)
      constant.set(`${pallet}.${name}`, { ...rest, type: types.get(type) });
  }
  const api = new Map<string, Named["api"]>();
  for (const { name: trait, methods } of portable.apis) {
    for (const { name, docs, ...method } of methods) {
      const [inputs, output] = [types.struct(name, method.inputs).fields, types.get(method.output)];
      api.set(`${trait}.${name}`, { inputs, output, docs, type: signature(inputs, output) });
    }
  }
  const named = { event: byName(items.events), call: byName(items.calls), storage, constant, api };
  return { version, events: items.events, errors: items.errors, call, named, extrinsic: extrinsicOf(portable, types) };
}

function signature(inputs: readonly Pick<Field, "type">[], output: ScaleType): ScaleType {
  return { kind: "tuple", of: [...inputs.map(({ type }) => type), output] };
}

function storageEntry(prefix: string, entry: PortableEntry, types: PortableTypes): StorageEntry {
  const { name, hashers, docs } = entry;
  const key = types.get(entry.key ?? -1);
  const parts = hashers.length > 1 && key.kind === "tuple" ? key.of : [key];
  const keys = hashers.map((hasher, i) => ({ hasher, type: parts[i] ?? key }));
  const { value, fallback } = withLinkage(types.get(entry.value), entry.fallback);
  return {
    prefix,
    name,
    keys,
    value,
    fallback,
    docs,
    type: signature(keys, fallback ? value : { kind: "option", of: value }),
  };
}

/** An old linked map stores each value with its neighbours' keys. Its default has none, and no option is stored. */
function withLinkage(value: ScaleType, fallback: Buffer | undefined): Pick<StorageEntry, "value" | "fallback"> {
  const [own, linkage] = value.kind === "tuple" ? value.of : [];
  if (own === undefined || linkage?.kind !== "struct" || linkage.name !== "Linkage") return { value, fallback };
  if (fallback !== undefined) return { value, fallback: Buffer.concat([fallback, Buffer.of(0, 0)]) };
  return { value: { kind: "tuple", of: [own.kind === "option" ? own.of : own, linkage] }, fallback };
}

function extrinsicOf({ extrinsic }: Portable, types: PortableTypes): Metadata["extrinsic"] {
  const all = extrinsic.extensions.map(({ name, type }) => ({ name, type: types.get(type) }));
  const sets = [...(extrinsic.sets ?? [[0, [...all.keys()]] as const])];
  return {
    address: types.get(extrinsic.address ?? -1),
    signature: types.get(extrinsic.signature ?? -1),
    extensions: new Map(sets.map(([version, places]) => [version, places.flatMap((place) => all[place] ?? [])])),
  };
}
