import Module from "node:module";
import { join } from "node:path";
import { register } from "tsx/cjs/api";
import { packageRoot } from "../../model/package-root.js";
import { isLent } from "./lent-packages.js";
import { findUp } from "./module-format.js";
import { isOwnCode } from "./own-code.js";
import { redirect, type Redirects } from "./redirect.js";

/** Undocumented, but every `require` hook stands on it, tsx included. */
type CommonJsLoader = {
  _resolveFilename(request: string, parent: { filename?: string | null } | undefined, ...rest: unknown[]): string;
  readonly _extensions: { ".js"(module: unknown, file: string): void };
};

const loader = Module as unknown as CommonJsLoader;

function registerWith(tsconfig: string): void {
  const saved = process.env.TSX_TSCONFIG_PATH;
  // This is the only way to name the file. Otherwise tsx looks in the current folder, which need not be the project.
  process.env.TSX_TSCONFIG_PATH = tsconfig;
  try {
    register();
  } finally {
    if (saved === undefined) delete process.env.TSX_TSCONFIG_PATH;
    else process.env.TSX_TSCONFIG_PATH = saved;
  }
}

/** Gives the project's tsconfig.json, if it has one that tsx can read. */
function registerTsx(root: string): string | undefined {
  const tsconfig = findUp(root, "tsconfig.json");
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
  return undefined;
}

/**
 * Lets `require` load the project's modules, and reports each file that they ask for. Gives the tsconfig.json in use.
 * What Sluice itself requires from here on goes round tsx and source maps, which would double its loading time.
 */
export function hookRequire(root: string, redirects: Redirects, onFile: (file: string) => void): string | undefined {
  const native = { resolve: loader._resolveFilename, load: loader._extensions[".js"] };
  const tsconfig = registerTsx(root);
  const tsx = { resolve: loader._resolveFilename, load: loader._extensions[".js"] };

  const ownDependencies = new Set<string>();
  const isOwn = (file: string): boolean => isOwnCode(file) || ownDependencies.has(file);

  loader._resolveFilename = (request, parent, ...rest) => {
    const importer = parent?.filename ?? undefined;
    if (importer !== undefined && isOwn(importer)) {
      const file = native.resolve.call(Module, request, parent, ...rest);
      ownDependencies.add(file);
      return file;
    }
    try {
      const file = redirect(request, importer, redirects) ?? tsx.resolve.call(Module, request, parent, ...rest);
      onFile(file);
      return file;
    } catch (error) {
      if (isLent(request, error)) return require.resolve(request);
      throw error;
    }
  };

  loader._extensions[".js"] = (module, file) => {
    if (!isOwn(file)) return tsx.load(module, file);
    const wereEnabled = process.sourceMapsEnabled;
    process.setSourceMapsEnabled(false);
    try {
      native.load(module, file);
    } finally {
      process.setSourceMapsEnabled(wereEnabled);
    }
  };
  return tsconfig;
}
