import { bindProgram } from "../dialects/bind-program.js";
import { perProject, type Registration, takeRegistrations } from "../dialects/core/registry.js";
import { handlerFiles } from "../dialects/loading/handler-files.js";
import { placeInStack } from "../dialects/loading/load-error.js";
import { isEsModule } from "../dialects/loading/module-format.js";
import type { Program } from "../engine/handler.js";
import { SluiceError } from "../model/errors.js";
import type { Project } from "../model/project.js";
import { type Modules, runnerModules } from "./test-runner.js";

/**
 * The handlers of the project under test. Their modules are asked for at each use: that is free while the runner
 * keeps them, and gives the new ones after `vi.resetModules()` or in Mocha's watch mode.
 */
class TestProgram {
  readonly #project: Project;
  readonly #files: readonly string[];
  readonly #modules: Modules;
  /** By the file that made them. A module that is loaded again replaces its own. */
  readonly #registrations = new Map<string | undefined, Registration[]>();
  #program: Program | undefined;
  #loading: Promise<Program> | undefined;

  constructor(project: Project) {
    this.#project = project;
    this.#files = handlerFiles(project);
    this.#modules = runnerModules(project);
  }

  load(): Promise<Program> {
    return (this.#loading ??= this.#import().finally(() => (this.#loading = undefined)));
  }

  /** Compiling the handlers can take longer than the two seconds that Mocha gives the first test. */
  loadEarly(): void {
    if (!this.#modules.mayLoadEarly || this.#files.some(isEsModule)) return;
    for (const file of this.#files) this.#modules.require(file);
  }

  loadAtOnce(): Program {
    this.#collect();
    // The test's own imports win over second copies, which its mocks would not reach.
    const files = this.#files.filter((file) => this.#modules.sharesRequire || !this.#registrations.has(file));
    for (const file of files) this.#modules.require(file);
    return this.#bind();
  }

  async #import(): Promise<Program> {
    if (this.#modules.isApart) takeRegistrations();
    this.#collect();
    for (const file of this.#files) await this.#modules.import(file);
    return this.#bind();
  }

  #collect(): void {
    const renewed = new Set<string | undefined>();
    for (const registration of takeRegistrations()) {
      const file = placeInStack(registration.origin, this.#project.paths)?.file;
      if (!renewed.has(file)) this.#registrations.set(file, []);
      renewed.add(file);
      this.#registrations.get(file)?.push(registration);
      this.#program = undefined;
    }
  }

  #bind(): Program {
    this.#collect();
    if (this.#registrations.size === 0) {
      throw new SluiceError("The handler modules have registered no handler.", {
        hint: 'If they do register some, they import another copy of "envio" than the test does, as after jest.resetModules().',
      });
    }
    return (this.#program ??= bindProgram(this.#project, [...this.#registrations.values()].flat()));
  }
}

export const programOf = perProject((project) => new TestProgram(project));
