import { fallBackOnProject } from "../dialects/core/registry.js";
import type { Environment } from "../model/environment.js";
import { SluiceError } from "../model/errors.js";
import type { Project } from "../model/project.js";

/** Absolute paths. */
export type ProjectLocation = { readonly directory: string; readonly config: string; readonly outputDirectory: string };

/** With no location, it reads the project that the current folder is in. */
export type ProjectReader = (location: ProjectLocation | undefined) => { project: Project; env: Environment };

let read: ProjectReader | undefined;
let location: ProjectLocation | undefined;
let known: Project | undefined;

/** The package's entry passes the reader in, since nothing here reads YAML. */
export function readProjectsWith(reader: ProjectReader): void {
  read = reader;
  fallBackOnProject(testProject);
}

/** A `generated` package knows its project, wherever the tests were started. */
export function locateProject(given: ProjectLocation): void {
  location = given;
}

/** The project under test, read once. */
export function testProject(): Project {
  if (known !== undefined) return known;
  if (read === undefined) throw new SluiceError("The test helpers are for tests, and cannot be used by a handler.");
  const { project, env } = read(location);
  // Handlers read the project's variables from the process.
  Object.assign(process.env, env);
  // A chain that is left out of indexing can still be tested.
  return (known = { ...project, chains: project.chains.map((chain) => ({ ...chain, skip: false })) });
}
