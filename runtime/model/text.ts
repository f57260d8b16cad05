/** The one rule for text that PostgreSQL cannot hold: NUL is dropped, and half a surrogate pair becomes U+FFFD. */
export function normalizeText(text: string): string {
  const clean = text.includes("\0") ? text.replaceAll("\0", "") : text;
  return clean.isWellFormed() ? clean : clean.toWellFormed();
}

/** The order of UTF-8 bytes, as under `COLLATE "C"`. JavaScript's own differs above U+D7FF. */
export function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) ?? 0) - (b.codePointAt(i) ?? 0);
  }
  return a.length - b.length;
}

/** The value as `jsonb` gives it back, the order of keys included. Undefined if it is not JSON. */
export function normalizeJson(value: unknown): unknown {
  try {
    return JSON.parse(JSON.stringify(value), (_key, part: unknown) => normalizeJsonPart(part));
  } catch {
    return undefined;
  }
}

function normalizeJsonPart(part: unknown): unknown {
  if (typeof part === "string") return normalizeText(part);
  if (typeof part !== "object" || part === null || Array.isArray(part)) return part;
  const entries = Object.entries(part).map(([key, value]): [string, unknown] => [normalizeText(key), value]);
  entries.sort(([a], [b]) => Buffer.byteLength(a) - Buffer.byteLength(b) || compareText(a, b));
  return Object.fromEntries(entries);
}
