import { dirname } from "node:path";
import { findUp } from "../../runtime/dialects/loading/module-format.js";
import { readText } from "../../runtime/model/environment.js";
import { SluiceError } from "../../runtime/model/errors.js";
import type { ProjectLocation } from "../../runtime/testing/test-project.js";
import { type LoadedProject, loadProject } from "./load-project.js";
import { locateProject } from "./locate-project.js";
import { isFile } from "./files.js";

/** Test runners and editors start tests in the project's folder, or in one below it. */
function nearestProject(): { directory: string } {
  const directory = process.cwd();
  const here = locateProject({ directory }, process.env);
  if (isFile(here.config) || readText(here.env, "ENVIO_CONFIG") !== undefined) return { directory };
  const config = findUp(directory, "config.yaml");
  if (config !== undefined) return { directory: dirname(config) };
  throw new SluiceError(`There is no config.yaml in ${directory} or above it.`, {
    hint: "Run the tests in the project's folder, or name its config in ENVIO_CONFIG.",
  });
}

export function readProjectUnderTest(location: ProjectLocation | undefined): LoadedProject {
  return loadProject(location ?? nearestProject(), process.env);
}
