/** PostgreSQL's codes for the failures that the store answers in a way of its own. */
export const UNIQUE_VIOLATION = "23505";
export const READ_ONLY = "25006";
export const DEPENDENT_OBJECTS = "2BP01";
export const UNDEFINED_SCHEMA = "3F000";
export const INSUFFICIENT_PRIVILEGE = "42501";
export const UNDEFINED_TABLE = "42P01";
export const DUPLICATE_TABLE = "42P07";
export const LIMIT_EXCEEDED = "54000";
export const LOCK_NOT_AVAILABLE = "55P03";

/** The time for a lock or for its statement ran out, or waiting for it would have been a deadlock. */
export function isLockFailure(code: string | undefined): boolean {
  return code === LOCK_NOT_AVAILABLE || code === "57014" || code === "40P01";
}
