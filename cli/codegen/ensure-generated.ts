import { dirname } from "node:path";
import type { Output } from "../../runtime/dialects/codegen/output.js";
import { pathWithin } from "../../runtime/dialects/loading/redirect.js";
import type { Project } from "../../runtime/model/project.js";
import { isWritten } from "./manifest.js";
import { planOutput } from "./plan-output.js";
import { openReScript } from "./rescript/open.js";

/** Brings generated and compiled code up to date, with no stubs. TypeScript is loaded only if something is written. */
export async function ensureGenerated(project: Project): Promise<void> {
  const { root, config, output: folder } = project.paths;
  const reScript = await openReScript(project);
  const planAt = (place: string): Output => ({
    ...planOutput({ ...project, paths: { ...project.paths, root: place } }),
    ...reScript?.output,
  });
  // A run in a folder of its own, as the templates' demo is, uses the project's code as it stands if that is current.
  const isElsewhere = [config, folder].every((path) => pathWithin(root, path) === undefined);
  if (!(isElsewhere && isWritten(folder, planAt(dirname(config))))) {
    const output = planAt(root);
    if (!isWritten(folder, output)) (await import("./write-output.js")).writeOutput(project, output);
  }
  reScript?.link();
  await reScript?.buildIfStale();
}
