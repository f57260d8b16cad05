import { failure, type MetadataFailure } from "./failure.js";

export type Document = { readonly text: string; readonly json: unknown };

/** Schemas, copies and `jsonb` all recurse, and a stranger's document must not be able to overflow their stacks. */
const MAX_DEPTH = 64;

/** `source` begins a sentence. */
export function parseDocument(text: string, source: string): Document | MetadataFailure {
  let json: unknown;
  try {
    json = JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch {
    return failure("invalid", `${source} gave no JSON, but ${JSON.stringify(text.slice(0, 40))}.`);
  }
  return isTooDeep(json) ? failure("invalid", `${source} gave JSON of over ${MAX_DEPTH} levels.`) : { text, json };
}

function isTooDeep(json: unknown): boolean {
  const isNested = (value: unknown): value is object => typeof value === "object" && value !== null;
  let level = [json].filter(isNested);
  for (let depth = 0; depth < MAX_DEPTH && level.length > 0; depth++) {
    level = level.flatMap((value) => Object.values(value).filter(isNested));
  }
  return level.length > 0;
}
