import { join, relative } from "node:path";
import { folderModules } from "../../runtime/dialects/loading/handler-files.js";
import { untilAborted } from "../../runtime/engine/until-aborted.js";
import type { Logger } from "../../runtime/model/logger.js";
import type { Project } from "../../runtime/model/project.js";
import type { IndexerStatus } from "../../runtime/model/status.js";
import type { Database } from "../../runtime/store/database.js";
import { generate } from "../codegen/generate.js";
import type { ReScriptProject } from "../codegen/rescript/open.js";
import type { LoadedProject } from "../project/load-project.js";
import { failureText } from "../report.js";
import type { GraphqlService } from "../run/graphql-service.js";
import type { DevStore } from "./dev-store.js";
import { IndexerProcess } from "./indexer-process.js";
import { fingerprint, projectInputs, sourceFiles } from "./project-inputs.js";
import { type Stamps, stampsOf, waitForSave } from "./wait-for-save.js";

export type SupervisorOptions = {
  readonly load: () => LoadedProject;
  readonly database: Database;
  readonly schemaName: string;
  readonly store: DevStore;
  readonly logger: Logger;
  readonly signal: AbortSignal;
};

/** Keeps the latest version of a project that works running. A broken save leaves the one before it, and its rows. */
export class Supervisor {
  readonly #options: SupervisorOptions;
  #project: Project;
  #running: IndexerProcess | undefined;
  #inputs: readonly string[] = [];
  #reScript: ReScriptProject | undefined;
  #isBroken = false;
  #lastError: IndexerStatus["lastError"];
  #stamps: Stamps = new Map();
  /** A file whose save cut the last version's loading short. */
  #savedMeanwhile: string | undefined;

  constructor(options: SupervisorOptions, project: Project) {
    this.#options = options;
    this.#project = project;
  }

  readonly status = (): IndexerStatus => ({
    chains: this.#running?.status.chains ?? [],
    lastError: this.#lastError ?? this.#running?.status.lastError,
  });

  /** Rejects if this version cannot be started. */
  async deploy({ project, env, warnings }: LoadedProject, graphql: GraphqlService): Promise<void> {
    const { database, schemaName, store, logger, signal } = this.#options;
    const { root } = project.paths;
    for (const warning of warnings) logger.warn(warning);
    const { stubs, reScript } = await generate(project, { stubs: true });
    for (const stub of stubs) logger.info(`Wrote a handler stub, since the file was missing: ${relative(root, stub)}`);
    this.#project = project;
    this.#reScript = reScript;
    if (reScript !== undefined) await this.#compile(reScript);
    this.#inputs = await projectInputs(project);
    // Stamps from before the files were read stay, so that a save since then is noticed.
    this.#stamps = new Map([...stampsOf(this.#watched(false)), ...this.#stamps]);
    const version = fingerprint(root, this.#inputs);

    const resolved = await store.withStartBlocks(project, signal);
    const next = new IndexerProcess(resolved, env);
    try {
      this.#savedMeanwhile = await this.#loadedOrSaved(next);
      if (this.#savedMeanwhile !== undefined) return await next.stop();
      await this.#running?.stop();
      const { deployment, epoch } = await store.lease(resolved, version);
      graphql.expose(deployment);
      next.run({ connection: database.connection, layout: { schemaName, schema: deployment.schema }, epoch });
    } catch (error) {
      await next.stop();
      if (signal.aborted) return;
      throw error;
    }
    if (this.#isBroken) logger.info("The project loads again.");
    this.#isBroken = false;
    this.#running = next;
    this.#lastError = undefined;
    void next.ended.then((error) => error && this.#report(error));
  }

  /** Until the signal. */
  async watch(graphql: GraphqlService): Promise<void> {
    const { load, logger, signal } = this.#options;
    for (;;) {
      const saved = this.#savedMeanwhile ?? (await this.#nextSave(this.#isBroken, signal));
      this.#savedMeanwhile = undefined;
      if (saved === undefined || signal.aborted) return;
      logger.info(`${relative(this.#project.paths.root, saved)} has changed.`);
      this.#stamps = stampsOf(this.#watched(true));
      try {
        await this.deploy(load(), graphql);
      } catch (error) {
        this.#isBroken = true;
        this.#report(error);
      }
    }
  }

  async stop(): Promise<void> {
    await this.#running?.stop();
  }

  /** A module may never finish loading, so the save that mends it must not wait for that. */
  async #loadedOrSaved(next: IndexerProcess): Promise<string | undefined> {
    const settled = new AbortController();
    const loaded = untilAborted(next.loaded, this.#options.signal).then(() => undefined);
    return Promise.race([loaded, this.#nextSave(false, settled.signal)]).finally(() => settled.abort());
  }

  #nextSave(isBroken: boolean, signal: AbortSignal): Promise<string | undefined> {
    const watched = new Set(this.#watched(isBroken));
    const known = new Map([...this.#stamps].filter(([file]) => watched.has(file) || this.#inputs.includes(file)));
    return waitForSave(() => this.#watched(isBroken), known, signal);
  }

  async #compile(reScript: ReScriptProject): Promise<void> {
    this.#stamps = new Map([...stampsOf(reScript.inputs()), ...this.#stamps]);
    try {
      await reScript.build();
    } finally {
      // What the compiler wrote or removed is no save.
      const outputs = new Set(reScript.outputs());
      this.#stamps = new Map([...[...this.#stamps].filter(([file]) => !outputs.has(file)), ...stampsOf(outputs)]);
    }
  }

  #watched(isBroken: boolean): string[] {
    const { root, output } = this.#project.paths;
    return [
      ...this.#inputs,
      join(root, ".env"),
      ...(this.#reScript?.inputs() ?? []),
      ...folderModules(this.#project),
      ...(isBroken ? sourceFiles(root, output) : []),
    ];
  }

  #report(error: unknown): void {
    const message = failureText(error);
    this.#lastError = { message, time: Date.now() };
    this.#options.logger.error(message);
    this.#options.logger.info("Watching for a change.");
  }
}
