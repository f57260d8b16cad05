import type { Project } from "../../runtime/model/project.js";
import { hasHash, hashPlan, readManifest } from "./manifest.js";
import { planOutput } from "./plan-output.js";
import { openReScript } from "./rescript/open.js";

/** Brings generated and compiled code up to date, with no stubs. TypeScript is loaded only if something is written. */
export async function ensureGenerated(project: Project): Promise<void> {
  const folder = project.paths.output;
  const reScript = await openReScript(project);
  const output = { ...planOutput(project), ...reScript?.output };
  const manifest = readManifest(folder);
  const isCurrent =
    manifest?.plan === hashPlan(folder, output) && [...manifest.files].every(([path, hash]) => hasHash(path, hash));
  if (!isCurrent) (await import("./write-output.js")).writeOutput(project, output);
  reScript?.link();
  await reScript?.buildIfStale();
}
