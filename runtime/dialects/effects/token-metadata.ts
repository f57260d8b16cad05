import { isFields } from "../../model/values.js";
import { expected } from "./schemas/schema.js";

export type TokenAttribute = { trait_type: string | undefined; value: string | number | boolean };

// Not `TokenMetadata`: a name that the package exports hides a v3 entity of that name, and projects have such ones.
/** What ERC-721 and ERC-1155 documents have in common. A field of the wrong kind counts as missing. */
export type TokenMetadataJson = {
  name: string | undefined;
  description: string | undefined;
  /** As it is written, so often an `ipfs://` URI. */
  image: string | undefined;
  animation_url: string | undefined;
  external_url: string | undefined;
  attributes: TokenAttribute[];
  /** The whole document. */
  raw: Record<string, unknown>;
};

export function readTokenMetadata(json: unknown): TokenMetadataJson {
  if (!isFields(json)) return expected("an object", json);
  return {
    name: textOf(json.name),
    description: textOf(json.description),
    image: textOf(json.image) ?? textOf(json.image_url),
    animation_url: textOf(json.animation_url),
    external_url: textOf(json.external_url),
    attributes: attributesOf(json.attributes),
    raw: json,
  };
}

function textOf(value: unknown): string | undefined {
  return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
}

/** Most collections list `{ trait_type, value }`. Some list bare values, and some have one object of all traits. */
function attributesOf(written: unknown): TokenAttribute[] {
  const pairs: (readonly [trait: unknown, value: unknown])[] = Array.isArray(written)
    ? written.map((item) => (isFields(item) ? [item.trait_type, item.value] : [undefined, item]))
    : Object.entries(isFields(written) ? written : {});
  return pairs.flatMap(([trait, value]) =>
    typeof value === "string" || typeof value === "number" || typeof value === "boolean"
      ? [{ trait_type: textOf(trait), value }]
      : [],
  );
}
