// Users' compilers read this file, so it imports nothing.

/** Why a URI gave no metadata. */
export type MetadataReason =
  "bad-uri" | "no-gateway" | "refused" | "not-found" | "unavailable" | "too-large" | "invalid";

export type MetadataFailure = { readonly reason: MetadataReason; readonly message: string };

/** Messages quote what strangers wrote. */
const MAX_MESSAGE_LENGTH = 500;

export function failure(reason: MetadataReason, message: string): MetadataFailure {
  const line = message.length > MAX_MESSAGE_LENGTH ? `${message.slice(0, MAX_MESSAGE_LENGTH)}…` : message;
  return { reason, message: line.replace(/\p{Cc}/gu, " ") };
}
