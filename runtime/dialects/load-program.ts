import { realpathSync } from "node:fs";
import { join } from "node:path";
import type { Program } from "../engine/handler.js";
import type { Project } from "../model/project.js";
import { bindProgram } from "./bind-program.js";
import { rulesOf } from "./catalog.js";
import { closeRegistry, openRegistry } from "./core/registry.js";
import { handlerFiles } from "./loading/handler-files.js";
import { loadError } from "./loading/load-error.js";
import { ModuleLoader } from "./loading/module-loader.js";
import { loadSandbox } from "./sandbox/load-sandbox.js";

/** Loads a project's handler modules. Its generated code must be up to date. Works once per process. */
export async function loadProgram(project: Project): Promise<Program> {
  const { paths } = project;
  const { hasPackage } = rulesOf(project.dialect);
  const files = handlerFiles(project);
  const loader = new ModuleLoader(paths.root, {
    envio: join(__dirname, "../index.js"),
    generated: hasPackage ? realpathSync(paths.output) : undefined,
  });

  // Before the modules load, since they keep the functions that they import.
  loadSandbox(project);
  openRegistry(project);
  // One by one, since the order of registration is the order in which an event's handlers run.
  for (const file of files) {
    await loader.load(file).catch((error: unknown) => {
      throw loadError(error, loader.locate(error) ?? { file }, paths);
    });
  }
  return bindProgram(project, closeRegistry());
}
