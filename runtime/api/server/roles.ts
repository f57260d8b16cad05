import { createHash, timingSafeEqual } from "node:crypto";
import { ApiError } from "../api-error.js";
import { ADMIN_ROLE, PUBLIC_ROLE } from "../catalog.js";

/** By lower-case name. */
export type Headers = Readonly<Record<string, string | string[] | undefined>>;

/** Digests have one length, so comparing them does not give away the secret's. */
const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

export class Roles {
  readonly #secret: Buffer;

  constructor(adminSecret: string) {
    this.#secret = digest(adminSecret);
  }

  isAdminSecret(secret: string | undefined): boolean {
    return secret !== undefined && timingSafeEqual(digest(secret), this.#secret);
  }

  /** A wrong secret is an error. With none, `x-hasura-role` counts for nothing. */
  of(headers: Headers): string {
    const secret = headers["x-hasura-admin-secret"] ?? headers["x-hasura-access-key"];
    if (secret === undefined) return PUBLIC_ROLE;
    if (this.isAdminSecret(String(secret))) return String(headers["x-hasura-role"] ?? ADMIN_ROLE);
    throw new ApiError("access-denied", 'invalid "x-hasura-admin-secret"/"x-hasura-access-key"');
  }
}
