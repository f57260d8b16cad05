import { messageOf, SluiceError } from "../../../model/errors.js";
import type { Any, Decoding } from "../payloads.js";
import type { CosmosChain, CosmosSettings } from "../settings.js";
import { loadProtobuf, ownCodec } from "./own-codec.js";
import type { Codec, ProtoSchema } from "./schema.js";
import { standardMethod, StandardTypes } from "./standard-types.js";

export const UNKNOWN_TYPE = "no .proto defines its type";

/** All the types that a chain's handlers can read. The project's own come before the standard ones. */
export class Codecs {
  readonly standard: StandardTypes;
  readonly #root: string;
  readonly #protos: ProtoSchema;
  readonly #codecs = new Map<string, Codec>();

  constructor(root: string, protos: ProtoSchema) {
    this.standard = new StandardTypes(root);
    this.#root = root;
    this.#protos = protos;
  }

  /** Takes a full name or a type URL. */
  find(type: string): Codec | undefined {
    let codec = this.#codecs.get(type);
    if (codec !== undefined) return codec;
    const name = type.slice(type.lastIndexOf("/") + 1);
    const fields = Object.hasOwn(this.#protos.messages, name) ? this.#protos.messages[name] : undefined;
    codec = fields ? ownCodec(fields, loadProtobuf(this.#root), (inner) => this.get(inner)) : this.standard.codec(name);
    if (codec !== undefined) this.#codecs.set(type, codec);
    return codec;
  }

  get(type: string): Codec {
    const codec = this.find(type);
    if (codec !== undefined) return codec;
    throw new SluiceError(`There is no protobuf message ${JSON.stringify(type)}.`, {
      hint: `If it is the chain's own, list its .proto file under "proto" in the config.`,
    });
  }

  /** Never throws for what the chain holds. */
  decode({ typeUrl, value: raw }: Any): Decoding {
    const codec = this.find(typeUrl);
    try {
      if (codec === undefined) return { typeUrl, isDecoded: false, value: undefined, raw, problem: UNKNOWN_TYPE };
      return { typeUrl, isDecoded: true, value: codec.decode(raw) };
    } catch (error) {
      return { typeUrl, isDecoded: false, value: undefined, raw, problem: messageOf(error) };
    }
  }

  method(path: string): { readonly request: Codec; readonly response: Codec } {
    const method = Object.hasOwn(this.#protos.methods, path)
      ? this.#protos.methods[path]
      : standardMethod(path, (name) => this.standard.kindOf(name) === "message");
    if (method !== undefined) return { request: this.get(method.request), response: this.get(method.response) };
    throw new SluiceError(`There is no query ${JSON.stringify(path)}.`, {
      hint: `Write it like "/cosmos.bank.v1beta1.Query/Balance". A chain's own needs its .proto under "proto" in the config.`,
    });
  }
}

const known = new WeakMap<CosmosSettings, Codecs>();

export function codecsOf({ source: { own, root } }: CosmosChain): Codecs {
  const codecs = known.get(own) ?? new Codecs(root, own.protos);
  known.set(own, codecs);
  return codecs;
}
