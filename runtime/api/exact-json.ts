// JSON from a server that we trust, for the console and for Hasura's metadata. It runs in browsers too.

/** A JSON number that JavaScript's would change: too many digits, or a scale such as `1.10`. */
export class ExactNumber {
  constructor(readonly digits: string) {}

  /** For GraphiQL, which prints with `JSON.stringify`. A browser without `JSON.rawJSON` shows the digits quoted. */
  toJSON(): unknown {
    return "rawJSON" in JSON && typeof JSON.rawJSON === "function" ? JSON.rawJSON(this.digits) : this.digits;
  }
}

export type Json = null | boolean | number | string | ExactNumber | readonly Json[] | JsonObject;
export type JsonObject = { readonly [key: string]: Json };

export function isList(value: Json | undefined): value is readonly Json[] {
  return Array.isArray(value);
}

export function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === "object" && value !== null && !isList(value) && !(value instanceof ExactNumber);
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;

/** `JSON.parse` that loses no digit. Lists of numbers and `Json` columns arrive as bare numbers of any length. */
export function parseJson(text: string): Json {
  // Random, so that no text from the chain can pose as a number.
  const mark = `${crypto.getRandomValues(new Uint32Array(4)).join("-")}:`;
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') || isExact(token) ? token : `"${mark}${token}"`,
  );
  if (marked.length === text.length) return JSON.parse(text);
  return JSON.parse(marked, (_key, value: Json) =>
    typeof value === "string" && value.startsWith(mark) ? new ExactNumber(value.slice(mark.length)) : value,
  );
}

/** The same as a reviver, where only a reviver can be given. It needs a browser that passes the source text. */
export function reviveExactly(_key: string, value: unknown, context?: { readonly source?: string }): unknown {
  const source = context?.source;
  return typeof value === "number" && source !== undefined && !isExact(source) ? new ExactNumber(source) : value;
}

function isExact(digits: string): boolean {
  return String(Number(digits)) === digits;
}

/** The inverse of `parseJson`. With a `margin`, one member a line. */
export function printJson(value: unknown, margin?: string): string {
  if (value instanceof ExactNumber) return value.digits;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = margin === undefined ? undefined : `${margin}  `;
  const colon = margin === undefined ? ":" : ": ";
  const members = Array.isArray(value)
    ? value.map((item) => printJson(item, inner))
    : Object.entries(value)
        .filter(([, item]) => item !== undefined)
        .map(([key, item]) => JSON.stringify(key) + colon + printJson(item, inner));
  const body =
    inner === undefined || members.length === 0
      ? members.join(",")
      : `\n${inner}${members.join(`,\n${inner}`)}\n${margin}`;
  return Array.isArray(value) ? `[${body}]` : `{${body}}`;
}

/** A value in full, as it is copied and exported: a string as it is, anything else as JSON. */
export function plainText(value: Json): string {
  return typeof value === "string" ? value : printJson(value);
}
