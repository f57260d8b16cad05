import type { Metadata } from "../metadata/metadata.js";
import type { DispatchError } from "../payloads.js";
import { itemKey, memberOf } from "../scale/types.js";

/** Names a `DispatchError`, in any of the shapes that it has had. */
export function describeError(error: unknown, metadata: Metadata): DispatchError {
  const oldest = memberOf(error, "module");
  if (typeof oldest === "number") {
    // The first form counts only the pallets that have calls, and its codes are in no metadata.
    const pallet = metadata.call.calls.get(itemKey(oldest, 0))?.pallet;
    return { pallet, name: `Error${String(memberOf(error, "error"))}`, docs: "" };
  }
  const ofPallet = memberOf(error, "type") === "Module" ? memberOf(error, "value") : undefined;
  const [pallet, code] = [memberOf(ofPallet, "index"), memberOf(ofPallet, "error")];
  // The code was a byte, and is now four, of which the first is the error's index.
  const index = typeof code === "string" ? parseInt(code.slice(2, 4), 16) : code;
  if (typeof pallet !== "number" || typeof index !== "number")
    return { pallet: undefined, name: tagsOf(error), docs: "" };
  const item = metadata.errors.get(itemKey(pallet, index));
  return { pallet: item?.pallet, name: item?.name ?? `Module.${pallet}.${index}`, docs: item?.docs ?? "" };
}

/** `Token.FundsUnavailable`. */
export function tagsOf(value: unknown): string {
  const tags: string[] = [];
  for (let part = value; memberOf(part, "type") !== undefined; part = memberOf(part, "value")) {
    tags.push(String(memberOf(part, "type")));
  }
  return tags.join(".") || "Other";
}
