import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { repositoryRoot } from "./folders.js";

/** A `rescript.json` that compiles `src` to `.bs.js` files beside the sources. */
export const reScriptConfig = (settings: object = {}): string =>
  JSON.stringify({
    name: "project",
    sources: { dir: "src", subdirs: true },
    "package-specs": { module: "commonjs", "in-source": true },
    suffix: ".bs.js",
    "bs-dependencies": ["generated"],
    ...settings,
  });

/** Installs the compiler and Sluice in a project. What the compiler builds in is a copy, so the checkout stays clean. */
export function installReScript(project: string): string {
  const envio = join(project, "node_modules/envio");
  mkdirSync(envio, { recursive: true });
  for (const path of ["package.json", "rescript.json", "cli/codegen/rescript/modules"]) {
    cpSync(join(repositoryRoot, path), join(envio, path), { recursive: true });
  }
  symlinkSync(join(repositoryRoot, "dist"), join(envio, "dist"), "junction");
  symlinkSync(join(repositoryRoot, "node_modules/rescript"), join(project, "node_modules/rescript"), "junction");
  return project;
}
