import { createHash } from "node:crypto";

const MAX_NAME_BYTES = 63;

/** A name of ours that PostgreSQL will not cut short. Where it must be changed, a hash of `identity` keeps it unique. */
export function derivedName(wanted: string, identity: string, taken: ReadonlySet<string> = new Set()): string {
  if (Buffer.byteLength(wanted) <= MAX_NAME_BYTES && !taken.has(wanted)) return wanted;
  const suffix = `_${createHash("sha256").update(identity).digest("hex").slice(0, 10)}`;
  const characters = [...wanted];
  while (Buffer.byteLength(characters.join("") + suffix) > MAX_NAME_BYTES) characters.pop();
  return characters.join("") + suffix;
}
