import { type ChildProcess, fork } from "node:child_process";
import { join } from "node:path";
import type { Environment } from "../../runtime/model/environment.js";
import { SluiceError } from "../../runtime/model/errors.js";
import type { Project } from "../../runtime/model/project.js";
import type { IndexerStatus } from "../../runtime/model/status.js";
import type { Assignment, FromChild, ToChild } from "./messages.js";

/** After this long, a process whose handler never yields is killed. Its last commit stands. */
const STOP_GRACE_MS = 3_000;

/** The parent's end of `child-main.ts`. */
export class IndexerProcess {
  status: IndexerStatus = { chains: [], lastError: undefined };
  /** Rejects if the handlers cannot be loaded. */
  readonly loaded: Promise<void>;
  /** With the reason, unless it was asked to stop. */
  readonly ended: Promise<SluiceError | undefined>;
  readonly #child: ChildProcess;
  #isLoaded = false;
  #isStopping = false;

  constructor(project: Project, env: Environment) {
    const child = (this.#child = fork(join(__dirname, "child-main.js"), {
      env: { ...env, ...(process.stdout.isTTY && env.NO_COLOR === undefined ? { FORCE_COLOR: "1" } : {}) },
      serialization: "advanced",
      stdio: ["ignore", "pipe", "pipe", "ipc"],
    }));
    child.stdout?.on("data", (chunk: Buffer) => process.stdout.write(chunk));
    child.stderr?.on("data", (chunk: Buffer) => process.stderr.write(chunk));
    let failure: string | undefined;
    this.ended = new Promise((resolve) => {
      child.on("error", (error) => (failure ??= error.message));
      child.on("close", (code, signal) => {
        const message = failure ?? `The indexer's process ended with ${signal ?? `code ${code}`}.`;
        resolve(this.#isStopping ? undefined : new SluiceError(message));
      });
    });
    this.loaded = new Promise((resolve, reject) => {
      void this.ended.then((error) => (error === undefined ? resolve() : reject(error)));
      child.on("message", (message: FromChild) => {
        if (message.kind === "loaded") {
          this.#isLoaded = true;
          resolve();
        } else if (message.kind === "status") this.status = message.status;
        else failure = message.message;
      });
    });
    this.#send({ kind: "load", project, env });
  }

  run(assignment: Assignment): void {
    this.#send({ kind: "run", ...assignment });
  }

  async stop(): Promise<void> {
    this.#isStopping = true;
    this.#send({ kind: "stop" });
    // One that is still loading has nothing to commit.
    const timer = setTimeout(() => this.#child.kill("SIGKILL"), this.#isLoaded ? STOP_GRACE_MS : 0);
    await this.ended;
    clearTimeout(timer);
  }

  #send(message: ToChild): void {
    // If it has gone, `ended` says so.
    this.#child.send(message, () => {});
  }
}
