import { join, resolve } from "node:path";
import { type Environment, readBoolean, readInteger, readText } from "../../runtime/model/environment.js";

export type CacheSettings = { readonly folder: string; readonly maxBytes: number };

const DEFAULT_MAX_MB = 4_096;

export function readCacheSettings(env: Environment, root: string): CacheSettings {
  return {
    folder: resolve(root, readText(env, "ENVIO_CACHE_DIR") ?? join(".envio", "chain-cache")),
    maxBytes: (readInteger(env, { min: 1 }, "ENVIO_CACHE_MAX_MB") ?? DEFAULT_MAX_MB) * 2 ** 20,
  };
}

export function isCacheOn(env: Environment): boolean | undefined {
  return readBoolean(env, "ENVIO_CACHE");
}

/** `--cache` and `--no-cache` stand for the variable, and beat it. */
export function withCacheFlag(env: Environment, { cache }: { readonly cache?: boolean }): Environment {
  return cache === undefined ? env : { ...env, ENVIO_CACHE: String(cache) };
}
