import { type Environment, readInteger } from "../model/environment.js";
import { ApiError } from "./api-error.js";

const LIMITS = {
  bodyBytes: { variable: "ENVIO_API_MAX_BODY_BYTES", fallback: 1_048_576, code: "body-limit-exceeded" },
  depth: { variable: "ENVIO_API_MAX_DEPTH", fallback: 20, code: "depth-limit-exceeded" },
  fields: { variable: "ENVIO_API_MAX_FIELDS", fallback: 1000, code: "node-limit-exceeded" },
  rows: { variable: "ENVIO_API_MAX_ROWS", fallback: 100_000, code: "row-limit-exceeded" },
  timeoutMs: { variable: "ENVIO_API_TIMEOUT_MS", fallback: 30_000, code: "time-limit-exceeded" },
  batch: { variable: "ENVIO_API_MAX_BATCH", fallback: 50, code: "batch-limit-exceeded" },
  subscriptions: { variable: "ENVIO_API_MAX_SUBSCRIPTIONS", fallback: 10_000, code: "subscription-limit-exceeded" },
} as const;

export type Limits = { readonly [Name in keyof typeof LIMITS]: number };

/** How deep JSON, argument values and fragments may nest. It keeps every recursion far from the end of the stack. */
export const MAX_NESTING = 100;

/** Well below the longest string that Node.js can hold. */
export const MAX_RESPONSE_BYTES = 128 * 2 ** 20;

export function readLimits(env: Environment): Limits {
  const read = (name: keyof Limits): number =>
    readInteger(env, { min: 1, max: 2_000_000_000 }, LIMITS[name].variable) ?? LIMITS[name].fallback;
  return {
    bodyBytes: read("bodyBytes"),
    depth: read("depth"),
    fields: read("fields"),
    rows: read("rows"),
    timeoutMs: read("timeoutMs"),
    batch: read("batch"),
    subscriptions: read("subscriptions"),
  };
}

/** A refusal that names the variable that sets the limit. */
export function pastLimit(name: keyof Limits, message: string): ApiError {
  return new ApiError(LIMITS[name].code, `${message} (${LIMITS[name].variable})`);
}

export function responseTooLarge(): ApiError {
  return new ApiError("response-limit-exceeded", `the response is larger than ${MAX_RESPONSE_BYTES / 2 ** 20} MiB`);
}
