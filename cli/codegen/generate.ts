import type { Project } from "../../runtime/model/project.js";
import { planOutput } from "./plan-output.js";
import { writeOutput } from "./write-output.js";
import { writeStubs } from "./write-stubs.js";

export type GenerateOptions = {
  /** Whether to write a stub for each handler file that does not exist. */
  readonly stubs: boolean;
};

/** Writes a project's types and glue, and gives the absolute paths of the stubs that it wrote. */
export async function generate(project: Project, options: GenerateOptions): Promise<{ stubs: readonly string[] }> {
  writeOutput(project, planOutput(project));
  return { stubs: options.stubs ? writeStubs(project) : [] };
}
