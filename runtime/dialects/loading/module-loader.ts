import { readFileSync } from "node:fs";
import Module, { createRequire, register as registerHooks } from "node:module";
import { join, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { register as registerCommonJs } from "tsx/cjs/api";
import type * as tsxEsm from "tsx/esm/api";
import { packageRoot } from "../../model/package-root.js";
import { findUp, isEsModule } from "./module-format.js";
import { redirect, type Redirects } from "./redirect.js";

/** Undocumented, but every `require` hook stands on it, tsx included. */
type CommonJsLoader = {
  _resolveFilename(request: string, parent: { filename?: string | null } | undefined, ...rest: unknown[]): string;
};

const load = createRequire(__filename);

/** Registers tsx for `require`, and gives the project's tsconfig.json if tsx can read it. */
function enableCommonJs(root: string): string | false {
  const saved = process.env.TSX_TSCONFIG_PATH;
  const registerWith = (tsconfig: string): void => {
    // This is the only way to name the file. Otherwise tsx looks in the current folder, which need not be the project.
    process.env.TSX_TSCONFIG_PATH = tsconfig;
    try {
      registerCommonJs();
    } finally {
      if (saved === undefined) delete process.env.TSX_TSCONFIG_PATH;
      else process.env.TSX_TSCONFIG_PATH = saved;
    }
  };
  const tsconfig = saved ?? findUp(root, "tsconfig.json");
  try {
    if (tsconfig !== undefined) {
      registerWith(tsconfig);
      return tsconfig;
    }
  } catch {
    // It extends a package that is not installed, as in a production image. Handlers rarely need its settings.
  }
  // Any JSON file without compiler options stands for the defaults.
  registerWith(join(packageRoot, "package.json"));
  return false;
}

/** Makes this process able to load a project's modules, and gives the function that loads one. */
export function createModuleLoader(root: string, redirects: Redirects): (file: string) => Promise<void> {
  const tsconfig = enableCommonJs(root);

  // Hooks for `import` run in a thread of their own, which is slow to start.
  let hasEsmHooks = false;
  function enableEsm(): void {
    if (hasEsmHooks) return;
    hasEsmHooks = true;
    const { register }: typeof tsxEsm = load("tsx/esm/api");
    register({ tsconfig });
    registerHooks(pathToFileURL(join(__dirname, "esm-hooks.js")), { data: redirects });
  }

  const isProjectCode = (file: string): boolean =>
    /\.[cm]?[jt]sx?$/.test(file) && !file.includes(`${sep}node_modules${sep}`) && !file.startsWith(ownCode);
  const ownCode = join(__dirname, "../../..") + sep;

  const loader = Module as unknown as CommonJsLoader;
  const resolveFilename = loader._resolveFilename;
  loader._resolveFilename = (request, parent, ...rest) => {
    const redirected = redirect(request, parent?.filename ?? undefined, redirects);
    if (redirected !== undefined) return redirected;
    const file = resolveFilename.call(Module, request, parent, ...rest);
    if (!hasEsmHooks && isProjectCode(file) && /\bimport\s*\(/.test(readFileSync(file, "utf8"))) enableEsm();
    return file;
  };

  return async (file) => {
    if (!isEsModule(file)) return void load(file);
    enableEsm();
    await import(pathToFileURL(file).href);
  };
}
