import type * as polkadot from "@polkadot/types";
import type * as known from "@polkadot/types-known";
import { messageOf, SluiceError } from "../../../model/errors.js";
import { isFields } from "../../../model/values.js";
import { loadPeer } from "../../peers.js";
import { Cursor } from "../scale/cursor.js";
import type { ScaleType } from "../scale/types.js";
import { LegacyTypes } from "./legacy-types.js";
import type { Metadata, RuntimeVersion } from "./metadata.js";
import { type Portable, readPortable } from "./read-portable.js";

/** What metadata from before v14 needs, as it has only the names of types. */
export type LegacyOptions = {
  /** The project's folder, where polkadot-js is installed. */
  readonly root: string;
  readonly runtime: RuntimeVersion | undefined;
  /** The user's definitions, in one of the forms that polkadot-js takes. */
  readonly typesBundle: Readonly<Record<string, unknown>> | undefined;
};

type Legacy = {
  readonly portable: Portable;
  readonly byName: (name: string) => ScaleType;
  readonly extrinsic: Metadata["extrinsic"];
};

type KnownTypes = Parameters<polkadot.TypeRegistry["setKnownTypes"]>[0];

/** polkadot-js knows what the names meant in each runtime, and lifts the old formats to v14. It decodes no block. */
export function readLegacy(bytes: Buffer, what: string, call: ScaleType, options: LegacyOptions): Legacy {
  const { root, runtime, typesBundle } = options;
  if (runtime === undefined) {
    throw new SluiceError(`${what} is older than metadata v14, so its types depend on which runtime it is of.`, {
      hint: "Name the file after the runtime's name and version: kusama-1020.scale.",
    });
  }
  const { specName, specVersion } = runtime;
  const packages = ["@polkadot/types", "@polkadot/types-known"];
  const peers = { root, purpose: "Reading metadata from before v14", packages };
  const library = loadPeer<typeof polkadot>("@polkadot/types", peers);
  const { getSpecAlias, getSpecExtensions, getSpecTypes } = loadPeer<typeof known>("@polkadot/types-known", peers);

  const registry = new library.TypeRegistry();
  let lifted: Uint8Array;
  try {
    const knownTypes = knownTypesOf(typesBundle ?? {}, specName);
    registry.setKnownTypes(knownTypes);
    registry.setKnownTypes({ ...knownTypes, typesAlias: getSpecAlias(registry, "", specName) });
    registry.register(getSpecTypes(registry, "", specName, specVersion));
    const { asV14 } = new library.Metadata(registry, bytes);
    const extensions = asV14.extrinsic.signedExtensions.map(({ identifier }) => identifier.toString());
    // Before v11 they are not listed, and polkadot-js has the set of that time.
    const listed = asV14.extrinsic.version.gtn(0) ? extensions : undefined;
    registry.setSignedExtensions(listed, getSpecExtensions(registry, "", specName), true);
    lifted = asV14.toU8a();
  } catch (cause) {
    const hint = typesBundle && "Check the types_bundle too.";
    throw new SluiceError(`${what} cannot be read: ${messageOf(cause).slice(0, 300)}`, { hint, cause });
  }

  const types = new LegacyTypes(library, registry, call);
  const byName = (name: string): ScaleType => types.get(name);
  const extensions = Object.entries(registry.getSignedExtensionTypes()).map(([name, type]) => {
    return { name, type: byName(type) };
  });
  return {
    portable: readPortable(new Cursor(Buffer.from(lifted)), 14),
    byName,
    extrinsic: {
      address: byName("Address"),
      signature: byName("ExtrinsicSignature"),
      extensions: new Map([[0, extensions]]),
    },
  };
}

/** The file holds a whole bundle, or one runtime's part of one, or only definitions. polkadot-js checks the insides. */
function knownTypesOf(file: Readonly<Record<string, unknown>>, specName: string): KnownTypes {
  if (isFields(file.spec)) return { typesBundle: file } as KnownTypes;
  return (Array.isArray(file.types) ? { typesBundle: { spec: { [specName]: file } } } : { types: file }) as KnownTypes;
}
