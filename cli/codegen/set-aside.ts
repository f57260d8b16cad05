import { existsSync, mkdtempSync, readdirSync, renameSync } from "node:fs";
import { join, relative } from "node:path";
import { messageOf, SluiceError } from "../../runtime/model/errors.js";
import type { ProjectPaths } from "../../runtime/model/project.js";
import { manifestPath, readIfThere } from "./manifest.js";

const ENVIO_MARKS = ["persisted_state.envio.json", "rescript.json", "bsconfig.json"];

export function isEnvios(folder: string): boolean {
  if (existsSync(manifestPath(folder)) || !ENVIO_MARKS.some((name) => existsSync(join(folder, name)))) return false;
  return /"name":\s*"generated"/.test(readIfThere(join(folder, "package.json")) ?? "");
}

/**
 * Moves a package that Envio generated into a hidden folder within it. Its `.ts` files would hide our types, and its
 * `node_modules` would make `envio` mean Envio again. Nothing is deleted, since some projects patch that code.
 */
export function setAsideEnvioOutput({ root, output }: ProjectPaths): void {
  if (!isEnvios(output)) return;
  try {
    const names = readdirSync(output).filter((name) => !name.startsWith("."));
    const target = mkdtempSync(join(output, ".by-envio-"));
    for (const name of names) renameSync(join(output, name), join(target, name));
  } catch (cause) {
    throw new SluiceError(`Cannot move Envio's files out of ${relative(root, output)}: ${messageOf(cause)}`, {
      hint: 'Delete that folder, and run "envio codegen" again.',
      cause,
    });
  }
}
