import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Logger } from "../../runtime/model/logger.js";
import type { Project } from "../../runtime/model/project.js";
import { MismatchError } from "../../runtime/store/change-in-place.js";
import type { Database } from "../../runtime/store/database.js";
import { type Leased, leaseStore } from "../../runtime/store/prepare-store.js";
import { readTextIfAny } from "../project/files.js";
import { withStartBlocks } from "../run/start-blocks.js";

export type DevStoreOptions = {
  readonly database: Database;
  readonly schemaName: string;
  /** `-r` was given. */
  readonly restart: boolean;
  readonly logger: Logger;
};

/** Decides, for each version of a project, whether the stored rows stay. */
export class DevStore {
  readonly #options: DevStoreOptions;
  /** Of the version that ran last in this process. */
  #fingerprint: string | undefined;

  constructor(options: DevStoreOptions) {
    this.#options = options;
  }

  /** `latest` is resolved once, so that a save indexes the same blocks again. Starting with `-r` resolves it anew. */
  withStartBlocks(project: Project, signal: AbortSignal): Promise<Project> {
    const reset = this.#options.restart && this.#fingerprint === undefined;
    return withStartBlocks(project, { ...this.#options, reset, signal });
  }

  async lease(project: Project, fingerprint: string): Promise<Leased> {
    const leased = await (this.#options.database.kind === "embedded"
      ? this.#embedded(project, fingerprint)
      : this.#server(project, fingerprint));
    this.#fingerprint = fingerprint;
    return leased;
  }

  async #server(project: Project, fingerprint: string): Promise<Leased> {
    const { restart, logger } = this.#options;
    const isChanged = fingerprint !== this.#fingerprint;
    const leased = await this.#lease(project, restart && isChanged);
    if (!restart && isChanged && this.#fingerprint !== undefined) {
      logger.warn(
        "The rows so far stay, and the change applies from here on. To index again after each save, run with -r.",
      );
    }
    return leased;
  }

  /** The fingerprint is kept beside the data, so that an edit between two runs counts too. */
  async #embedded(project: Project, fingerprint: string): Promise<Leased> {
    const folder = join(project.paths.root, ".envio");
    const file = join(folder, "dev-inputs");
    const isFirstRestart = this.#options.restart && this.#fingerprint === undefined;
    const leased = await this.#lease(project, isFirstRestart || readTextIfAny(file) !== fingerprint).catch(
      (error: unknown) => {
        if (error instanceof MismatchError) return this.#lease(project, true);
        throw error;
      },
    );
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, fingerprint);
    return leased;
  }

  async #lease(project: Project, reset: boolean): Promise<Leased> {
    const { database, schemaName, logger } = this.#options;
    const leased = await leaseStore(database, schemaName, project, { reset });
    if (reset) logger.info("Indexing from the start.");
    return leased;
  }
}
