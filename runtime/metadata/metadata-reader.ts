import { join, resolve } from "node:path";
import { type Clock, systemClock } from "../model/clock.js";
import { type Environment, readText } from "../model/environment.js";
import { messageOf } from "../model/errors.js";
import type { Logger } from "../model/logger.js";
import { DocumentCache } from "./document-cache.js";
import { failure, type MetadataFailure } from "./failure.js";
import { Fetcher } from "./fetcher.js";
import { type Network, systemNetwork } from "./network.js";
import type { Document } from "./parse-document.js";
import { readSettings, type Settings } from "./settings.js";
import { type Location, readUri } from "./uri.js";

export type ReaderOptions = {
  readonly env: Environment;
  /** The project's folder. Without one, nothing is cached. */
  readonly root: string | undefined;
  readonly network?: Network;
  readonly clock?: Clock;
};

export type Reading<Data> = {
  readonly uri: string;
  /** Another value is another entry in the cache. */
  readonly version?: string | undefined;
  /** Throws if the document does not fit. */
  readonly validate: (json: unknown) => Data;
  readonly logger: Pick<Logger, "debug" | "warn">;
};

/** Turns a URI into checked data, or into the reason why there is none. No URI and no answer makes it throw. */
export class MetadataReader {
  readonly #settings: Settings;
  readonly #fetcher: Fetcher;
  readonly #cache: DocumentCache | undefined;
  readonly #pending = new Map<string, Promise<Document | MetadataFailure>>();
  /** A collection that is gone fails for each of its tokens, so only the first trouble of a kind is a warning. */
  readonly #warned = new Set<string>();

  constructor({ env, root, network = systemNetwork, clock = systemClock }: ReaderOptions) {
    const folder = readText(env, "ENVIO_METADATA_CACHE_DIR") ?? join(".envio", "metadata");
    this.#settings = readSettings(env);
    this.#fetcher = new Fetcher(this.#settings, network, clock);
    this.#cache = root === undefined ? undefined : new DocumentCache(resolve(root, folder), this.#settings, clock);
  }

  async read<Data>(reading: Reading<Data>): Promise<{ readonly data: Data } | MetadataFailure> {
    const { uri, version, validate, logger } = reading;
    const found = readUri(uri, this.#settings.maxBytes);
    const answer = "key" in found ? await this.#load(found, version, logger) : found;
    const result = "json" in answer ? checked(answer.json, validate) : answer;
    if ("data" in result) return result;
    this.#report(logger, result.reason, `No metadata at ${JSON.stringify(uri.slice(0, 200))}. ${result.message}`);
    return result;
  }

  async #load(
    location: Location,
    version: string | undefined,
    logger: Reading<unknown>["logger"],
  ): Promise<Document | MetadataFailure> {
    const key = version === undefined ? location.key : `${location.key} ${version}`;
    const known = this.#pending.get(key) ?? this.#cache?.get(key);
    if (known !== undefined) return known;
    const pending = this.#fetcher.fetch(location);
    this.#pending.set(key, pending);
    const answer = await pending.finally(() => this.#pending.delete(key));
    try {
      if ("json" in answer || answer.reason !== "no-gateway") this.#cache?.set(key, answer);
    } catch (error) {
      this.#report(logger, "cache", `Metadata cannot be cached, and will be asked for again. ${messageOf(error)}`);
    }
    return answer;
  }

  #report(logger: Reading<unknown>["logger"], kind: string, message: string): void {
    if (this.#warned.has(kind)) return logger.debug(message);
    this.#warned.add(kind);
    logger.warn(`${message} (More of this kind are logged at the level debug.)`);
  }
}

function checked<Data>(json: unknown, validate: (json: unknown) => Data): { readonly data: Data } | MetadataFailure {
  try {
    return { data: validate(json) };
  } catch (error) {
    return failure("invalid", `The document does not fit the schema. ${messageOf(error)}`);
  }
}
