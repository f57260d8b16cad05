import type { Project } from "../../runtime/model/project.js";
import { planOutput } from "./plan-output.js";
import { openReScript, type ReScriptProject } from "./rescript/open.js";
import { writeOutput } from "./write-output.js";
import { writeStubs } from "./write-stubs.js";

export type GenerateOptions = {
  /** Whether to write a stub for each handler file that does not exist. */
  readonly stubs: boolean;
};

export type Generated = {
  /** The absolute paths of the stubs that were written. */
  readonly stubs: readonly string[];
  readonly reScript: ReScriptProject | undefined;
};

/** Writes a project's types and glue. */
export async function generate(project: Project, options: GenerateOptions): Promise<Generated> {
  const reScript = await openReScript(project);
  writeOutput(project, { ...planOutput(project), ...reScript?.output });
  reScript?.link();
  // Until ReScript's compiler has run, every handler looks missing.
  return { stubs: options.stubs && reScript === undefined ? writeStubs(project) : [], reScript };
}
