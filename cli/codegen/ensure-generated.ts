import { dirname } from "node:path";
import type { Output } from "../../runtime/dialects/codegen/output.js";
import { pathWithin } from "../../runtime/dialects/loading/redirect.js";
import type { Project } from "../../runtime/model/project.js";
import { isWritten } from "./manifest.js";
import { planOutput } from "./plan-output.js";
import { openReScript } from "./rescript/open.js";
import { writeOutput } from "./write-output.js";

/** Brings generated and compiled code up to date, with no stubs. */
export async function ensureGenerated(project: Project): Promise<void> {
  const { root, config, output: folder } = project.paths;
  const reScript = await openReScript(project);
  const planAt = (place: string): Output => ({
    ...planOutput({ ...project, paths: { ...project.paths, root: place } }),
    ...reScript?.output,
  });
  // A run in a folder of its own, as the templates' demo is, must not point the project's generated code at itself.
  const borrows = pathWithin(root, folder) === undefined && isWritten(folder, planAt(dirname(config)));
  if (!borrows) {
    const output = planAt(root);
    if (!isWritten(folder, output)) await writeOutput(project, output);
  }
  reScript?.link();
  await reScript?.buildIfStale();
}
