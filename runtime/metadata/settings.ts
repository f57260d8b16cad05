import { createHash } from "node:crypto";
import { type Environment, readInteger, readText } from "../model/environment.js";
import { SluiceError } from "../model/errors.js";
import { withBasicAuth } from "../sources/rpc/credentials.js";
import { type Destination, readAllowance } from "./addresses.js";
import type { Protocol } from "./uri.js";

export type Gateway = {
  /** Ends in a slash. A content's path follows. */
  readonly base: string;
  /** With its question mark. Some gateways take their key here. */
  readonly search: string;
  readonly headers: Readonly<Record<string, string>>;
};

export type Settings = {
  readonly gateways: Readonly<Record<Protocol, readonly Gateway[]>>;
  /** Whether a destination that is not public may be reached all the same. */
  readonly isAllowed: (destination: Destination) => boolean;
  readonly timeoutMs: number;
  readonly maxBytes: number;
  /** Requests at a time to one host. */
  readonly concurrency: number;
  readonly retryAfterMs: number;
  /** Of all that decides whether a request fails. */
  readonly fingerprint: string;
};

export const GATEWAY_VARIABLES: Readonly<Record<Protocol, string>> = {
  ipfs: "ENVIO_IPFS_GATEWAYS",
  arweave: "ENVIO_ARWEAVE_GATEWAYS",
};
export const ALLOW_VARIABLE = "ENVIO_METADATA_ALLOW";
export const MAX_CONCURRENCY = 512;

export function readSettings(env: Environment): Settings {
  const gateways = { ipfs: readGateways(env, "ipfs"), arweave: readGateways(env, "arweave") };
  const allowed = readList(env, ALLOW_VARIABLE);
  const allowances = allowed.map((text) => {
    const allowance = readAllowance(text);
    if (allowance !== undefined) return allowance;
    throw new SluiceError(`${ALLOW_VARIABLE} has "${text}", which is no host, address or range.`, {
      hint: "Write them like metadata.internal, 127.0.0.1:9000 or 10.1.0.0/16, with commas between.",
    });
  });
  const timeoutMs = readInteger(env, { min: 1, max: 600_000 }, "ENVIO_METADATA_TIMEOUT_MS") ?? 10_000;
  const maxBytes = readInteger(env, { min: 1, max: 64 * 2 ** 20 }, "ENVIO_METADATA_MAX_BYTES") ?? 2 ** 20;
  return {
    gateways,
    isAllowed: (destination) => allowances.some((allows) => allows(destination)),
    timeoutMs,
    maxBytes,
    concurrency: readInteger(env, { min: 1, max: MAX_CONCURRENCY }, "ENVIO_METADATA_CONCURRENCY") ?? 64,
    retryAfterMs: 1000 * (readInteger(env, {}, "ENVIO_METADATA_RETRY_AFTER_SECONDS") ?? 3_600),
    fingerprint: createHash("sha256")
      .update(JSON.stringify([gateways, allowed, timeoutMs, maxBytes]))
      .digest("hex"),
  };
}

function readList(env: Environment, name: string): string[] {
  return (readText(env, name) ?? "").split(/[\s,]+/).filter(Boolean);
}

function readGateways(env: Environment, protocol: Protocol): Gateway[] {
  const name = GATEWAY_VARIABLES[protocol];
  return readList(env, name).map((text, place) => {
    // The text is not quoted, since it may hold a key.
    if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) {
      throw new SluiceError(`Entry ${place + 1} of ${name} is no URL that starts with https:// or http://.`);
    }
    const { url, headers } = withBasicAuth(text);
    const { origin, pathname, search } = new URL(url);
    return { base: `${origin}${pathname.replace(/(\/ipfs)?\/*$/, "")}/`, search, headers };
  });
}
