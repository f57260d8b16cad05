import { createHash } from "node:crypto";

/**
 * The key of an advisory lock that each query of the built-in API shares, for its own transaction only. Whoever alters
 * tables takes it first: queries lock tables in any order, and under load would keep it from ever holding them all.
 */
export function gateKey(schemaName: string): number {
  return createHash("sha256").update(`sluice readers of ${schemaName}`).digest().readIntBE(0, 6);
}
