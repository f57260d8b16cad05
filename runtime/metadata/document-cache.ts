import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Clock } from "../model/clock.js";
import type { MetadataFailure } from "./failure.js";
import { type Document, parseDocument } from "./parse-document.js";
import type { Settings } from "./settings.js";

type Entry = { readonly key: string } & (
  { readonly text: string } | { readonly failure: MetadataFailure; readonly time: number; readonly settings: string }
);

/**
 * A file for each URI, outside the database so that it outlasts a reset. It holds the text as it came, so a new schema
 * needs no request. The files are small, and synchronous calls cost less than the thread pool's round trips.
 */
export class DocumentCache {
  readonly #folder: string;
  readonly #settings: Settings;
  readonly #clock: Clock;

  constructor(folder: string, settings: Settings, clock: Clock) {
    this.#folder = folder;
    this.#settings = settings;
    this.#clock = clock;
  }

  /** A failure counts for a while, and only under the settings that it was met with. */
  get(key: string): Document | MetadataFailure | undefined {
    let entry: Entry | null;
    try {
      entry = JSON.parse(readFileSync(this.#fileOf(key), "utf8")) as Entry | null;
    } catch {
      // Missing, or torn by a crash.
      return undefined;
    }
    if (entry?.key !== key) return undefined;
    if ("text" in entry) {
      const document = parseDocument(entry.text, "The cache");
      return "json" in document ? document : undefined;
    }
    const { fingerprint, retryAfterMs } = this.#settings;
    return entry.settings === fingerprint && this.#clock.now() < entry.time + retryAfterMs ? entry.failure : undefined;
  }

  /** Throws if the folder cannot be written. */
  set(key: string, answer: Document | MetadataFailure): void {
    const entry: Entry =
      "json" in answer
        ? { key, text: answer.text }
        : { key, failure: answer, time: this.#clock.now(), settings: this.#settings.fingerprint };
    const file = this.#fileOf(key);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, JSON.stringify(entry));
  }

  #fileOf(key: string): string {
    const hash = createHash("sha256").update(key).digest("hex");
    return join(this.#folder, hash.slice(0, 2), `${hash.slice(2)}.json`);
  }
}
