import type { Project } from "../../runtime/model/project.js";
import { hasHash, hashPlan, readManifest } from "./manifest.js";
import { planOutput } from "./plan-output.js";

/** Brings the generated code up to date, with no stubs. The compiler is loaded only if something has to be written. */
export async function ensureGenerated(project: Project): Promise<void> {
  const folder = project.paths.output;
  const output = planOutput(project);
  const manifest = readManifest(folder);
  const isCurrent =
    manifest?.plan === hashPlan(folder, output) && [...manifest.files].every(([path, hash]) => hasHash(path, hash));
  if (isCurrent) return;
  const { writeOutput } = await import("./write-output.js");
  writeOutput(project, output);
}
