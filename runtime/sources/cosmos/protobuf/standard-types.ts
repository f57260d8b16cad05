import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { resolvePeer } from "../../peers.js";
import type { Codec, Fields, ProtoMethod } from "./schema.js";

/** A message, as cosmjs-types exports it. */
type Generated = {
  decode(bytes: Uint8Array): Fields;
  encode(value: Fields): { finish(): Uint8Array };
  fromPartial(value: Fields): Fields;
};

/** A name comes from the chain, and only one of this form may lead to a folder. */
const FULL_NAME = /^((?:[a-z][a-z0-9_]{0,63}\.){1,8})([A-Z][\w.]{0,255})$/;
const QUERY_PATH = /^\/(.+)\.Query\/(\w+)$/;

export function standardTypesFolder(root: string): string {
  return dirname(resolvePeer("cosmjs-types/binary", { root, purpose: "A Cosmos chain", packages: ["cosmjs-types"] }));
}

/** The standard modules all name a query's messages after it, in one of two ways. */
export function standardMethod(path: string, isMessage: (name: string) => boolean): ProtoMethod | undefined {
  const [, namespace, method] = QUERY_PATH.exec(path) ?? [];
  const [request, response] = ["Request", "Response"].map((ending) =>
    [`${namespace}.Query${method}${ending}`, `${namespace}.${method}${ending}`].find(isMessage),
  );
  return request === undefined || response === undefined ? undefined : { request, response };
}

/** The types of the Cosmos SDK, IBC and CosmWasm. Each protobuf package is loaded when it is first named. */
export class StandardTypes {
  readonly #folder: string;
  readonly #packages = new Map<string, ReadonlyMap<string, unknown>>();

  constructor(root: string) {
    this.#folder = standardTypesFolder(root);
  }

  codec(name: string): Codec | undefined {
    const type = this.#exported(name);
    if (!isGenerated(type)) return undefined;
    return {
      fields: Object.keys(type.fromPartial({})),
      decode: (bytes) => type.decode(bytes),
      encode: (value) => type.encode(type.fromPartial(value)).finish(),
    };
  }

  kindOf(name: string): "message" | "enum" | undefined {
    const type = this.#exported(name);
    return isGenerated(type) ? "message" : typeof type === "object" ? "enum" : undefined;
  }

  #exported(name: string): unknown {
    const [, namespace, local] = FULL_NAME.exec(name) ?? [];
    if (namespace === undefined || local === undefined) return undefined;
    let exported = this.#packages.get(namespace);
    if (exported === undefined) {
      const folder = join(this.#folder, ...namespace.split("."));
      if (!existsSync(folder)) return undefined;
      const load = createRequire(__filename);
      const files = readdirSync(folder).filter((file) => file.endsWith(".js") && file !== "bundle.js");
      exported = new Map(files.flatMap((file) => Object.entries(load(join(folder, file)) as object)));
      this.#packages.set(namespace, exported);
    }
    return exported.get(local.replaceAll(".", "_"));
  }
}

function isGenerated(value: unknown): value is Generated {
  return typeof value === "object" && value !== null && "decode" in value && typeof value.decode === "function";
}
