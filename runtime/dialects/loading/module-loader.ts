import { readFileSync } from "node:fs";
import { createRequire, register } from "node:module";
import { pathToFileURL } from "node:url";
import { isEsModule } from "./module-format.js";
import { isProjectCode } from "./own-code.js";
import type { Redirects } from "./redirect.js";
import { hookRequire } from "./require-hooks.js";

function hasDynamicImport(file: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(file) && isProjectCode(file) && /\bimport\s*\(/.test(readFileSync(file, "utf8"));
}

/** Makes this process able to load a project's modules, and gives the function that loads one. */
export function createModuleLoader(root: string, redirects: Redirects): (file: string) => Promise<void> {
  let hasImportHooks = false;
  const tsconfig = hookRequire(root, redirects, (file) => {
    if (!hasImportHooks && hasDynamicImport(file)) hookImport();
  });

  /** Hooks for `import` run in a thread of their own, which is slow to start, so they wait until one is needed. */
  function hookImport(): void {
    if (hasImportHooks) return;
    hasImportHooks = true;
    const parentURL = pathToFileURL(__filename);
    // tsx's own `register` cannot find its hooks when it is called from CommonJS.
    register("tsx/esm", { parentURL, data: { tsconfig: tsconfig ?? false } });
    register("./esm-hooks.js", { parentURL, data: redirects });
  }

  return async (file) => {
    if (!isEsModule(file)) return void createRequire(file)(file);
    hookImport();
    await import(pathToFileURL(file).href);
  };
}
