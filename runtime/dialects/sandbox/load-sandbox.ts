import { createRequire } from "node:module";
import type { Project } from "../../model/project.js";
import type * as sandbox from "./sandbox.js";

/** Puts the guards in place if the project asks for them. Other projects load none of it. */
export function loadSandbox(project: Project): typeof sandbox | undefined {
  if (project.sandbox !== true) return undefined;
  const loaded: typeof sandbox = createRequire(__filename)("./sandbox.js");
  loaded.installGuards();
  return loaded;
}
