import { readFileSync } from "node:fs";
import { createRequire, register } from "node:module";
import { pathToFileURL } from "node:url";
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import type { HookData, ImportNote } from "./esm-hooks.js";
import type { Place } from "./load-error.js";
import { locateImportError } from "./locate-import-error.js";
import { isEsModule } from "./module-format.js";
import { isProjectCode } from "./own-code.js";
import type { Redirects } from "./redirect.js";
import { hookRequire } from "./require-hooks.js";

/** The default of 10 frames is used up by the hooks before the project's own line is reached. */
const STACK_FRAMES = 50;

function hasDynamicImport(file: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(file) && isProjectCode(file) && /\bimport\s*\(/.test(readFileSync(file, "utf8"));
}

/** Makes this process able to load a project's modules, for as long as it runs. */
export class ModuleLoader {
  readonly #redirects: Redirects;
  readonly #tsconfig: string | undefined;
  /** Set once there are hooks for `import`. */
  #notes: MessagePort | undefined;

  constructor(root: string, redirects: Redirects) {
    this.#redirects = redirects;
    this.#tsconfig = hookRequire(root, redirects, (file) => {
      if (this.#notes === undefined && hasDynamicImport(file)) this.#hookImport();
    });
  }

  async load(file: string): Promise<void> {
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = Math.max(stackTraceLimit, STACK_FRAMES);
    this.#takeNotes();
    try {
      if (!isEsModule(file)) return void createRequire(file)(file);
      this.#hookImport();
      await import(pathToFileURL(file).href);
    } finally {
      Error.stackTraceLimit = stackTraceLimit;
    }
  }

  /** The place of the last `load`'s failure, where only the hooks know it. */
  locate(error: unknown): Place | undefined {
    return locateImportError(error, this.#takeNotes());
  }

  /** These hooks run in a thread of their own, which is slow to start, so they wait until a module needs them. */
  #hookImport(): void {
    if (this.#notes !== undefined) return;
    const { port1, port2 } = new MessageChannel();
    this.#notes = port1;
    const parentURL = pathToFileURL(__filename);
    // tsx's own `register` cannot find its hooks when it is called from CommonJS.
    register("tsx/esm", { parentURL, data: { tsconfig: this.#tsconfig ?? false } });
    const data: HookData = { redirects: this.#redirects, notes: port2 };
    register("./esm-hooks.js", { parentURL, data, transferList: [port2] });
  }

  #takeNotes(): ImportNote[] {
    const notes: ImportNote[] = [];
    for (let next; (next = this.#notes && receiveMessageOnPort(this.#notes));) notes.push(next.message);
    return notes;
  }
}
