import { createRequire } from "node:module";
import type { MetadataReason } from "../../metadata/failure.js";
import type * as reading from "../../metadata/metadata-reader.js";
import { SluiceError } from "../../model/errors.js";
import { isFields, readOptions, show } from "../../model/values.js";
import { indexedProject } from "../core/registry.js";
import { createEffect } from "./create-effect.js";
import { S } from "./schemas/builders.js";
import { toCodec } from "./schemas/schema.js";
import type { OutputOf } from "./schemas/types.js";
import { readTokenMetadata, type TokenMetadataJson } from "./token-metadata.js";
import type { Effect } from "./types.js";

export type MetadataInput =
  | string
  | {
      readonly uri: string;
      /** Takes the place of `{id}` in the URI, as 64 hex digits. ERC-1155 asks for that. */
      readonly tokenId?: bigint | undefined;
      /** For a document that changes under one URI: each new value fetches it anew. */
      readonly version?: string | number | bigint | undefined;
    };

export type MetadataEffectResult<Data> =
  | { readonly ok: true; readonly data: Data; readonly reason?: undefined; readonly message?: undefined }
  | { readonly ok: false; readonly data?: undefined; readonly reason: MetadataReason; readonly message: string };

export type MetadataEffect<Data> = Effect<MetadataInput, MetadataEffectResult<Data>>;

/** All metadata effects share it, and so their connections and limits. It is loaded at the first call. */
let reader: reading.MetadataReader | undefined;

function openReader(): reading.MetadataReader {
  const { MetadataReader }: typeof reading = createRequire(__filename)("../../metadata/metadata-reader.js");
  return new MetadataReader({ env: process.env, root: indexedProject()?.paths.root });
}

function readInput(input: unknown, name: string): { uri: string; version: string | undefined } {
  const what = `The input of the effect ${name}`;
  const { uri, tokenId, version } = isFields(input)
    ? readOptions(input, what, ["uri", "tokenId", "version"])
    : { uri: input };
  if (typeof uri !== "string") throw new SluiceError(`${what} needs a URI, not ${show(uri)}.`);
  if (tokenId !== undefined && (typeof tokenId !== "bigint" || tokenId < 0n)) {
    throw new SluiceError(`${what} needs a bigint from 0 up as its tokenId, not ${show(tokenId)}.`);
  }
  if (typeof version === "object") {
    throw new SluiceError(`${what} needs a string or a number as its version, not ${show(version)}.`);
  }
  return {
    uri: tokenId === undefined ? uri : uri.replaceAll("{id}", tokenId.toString(16).padStart(64, "0")),
    version: version === undefined ? undefined : String(version),
  };
}

function defineEffect<Data>(name: string, validate: (json: unknown) => Data): MetadataEffect<Data> {
  const options = { name, input: S.unknown, output: S.unknown, rateLimit: false, crossChain: true } as const;
  const effect = createEffect(options, async ({ input, context }): Promise<MetadataEffectResult<Data>> => {
    const result = await (reader ??= openReader()).read({ ...readInput(input, name), validate, logger: context.log });
    return "data" in result ? { ok: true, ...result } : { ok: false, ...result };
  });
  return effect as MetadataEffect<Data>;
}

/**
 * Reads a token's metadata from an `ipfs://`, `ar://`, `https://` or `data:` URI.
 *
 * @example
 * const { data, reason } = await context.effect(tokenMetadata, event.params.uri);
 * context.Nft.set({ id, image: data?.image, problem: reason });
 */
export const tokenMetadata: MetadataEffect<TokenMetadataJson> = defineEffect("tokenMetadata", readTokenMetadata);

/**
 * Like `tokenMetadata`, for JSON documents of any shape. A null counts as missing where the schema is optional.
 *
 * @example
 * const proposal = createMetadataEffect({ name: "proposal", schema: { title: S.string, choices: S.array(S.string) } });
 */
export function createMetadataEffect<const Definition>(options: {
  /** As for any effect, those of one name share their results. */
  readonly name: string;
  readonly schema: Definition;
}): MetadataEffect<OutputOf<Definition>> {
  const { schema } = readOptions(options, "The options of a metadata effect", ["name", "schema"]);
  if (schema === undefined) {
    throw new SluiceError("A metadata effect needs a schema.", { hint: "S.unknown takes any JSON." });
  }
  const codec = toCodec(schema);
  return defineEffect(options.name, (json) => codec.read(json, true) as OutputOf<Definition>);
}
