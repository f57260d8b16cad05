import { bech32 } from "@scure/base";
import { SluiceError } from "../../model/errors.js";
import { show } from "../../model/values.js";

/** The Cosmos SDK's own limit, which is above that of the bech32 standard. */
const MAX_LENGTH = 1023;
const IN_UPPER_CASE = /^[A-Z][A-Z0-9_]*1[AC-HJ-NP-Z02-9]{38,}$/;

export function isAddress(text: unknown): text is string {
  return typeof text === "string" && bech32.decodeUnsafe(text, MAX_LENGTH) !== undefined;
}

export function canonicalAddress(text: string): string {
  if (isAddress(text)) return text.toLowerCase();
  throw new SluiceError(`${show(text)} is not a bech32 address.`);
}

/** A signer may write an address in upper case, and it is the same account. Any other text stays as it is. */
export function foldAddress(text: string): string {
  return IN_UPPER_CASE.test(text) ? text.toLowerCase() : text;
}
