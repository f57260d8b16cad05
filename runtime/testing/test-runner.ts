import { existsSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { rulesOf } from "../dialects/catalog.js";
import { isEsModule } from "../dialects/loading/module-format.js";
import type * as loading from "../dialects/loading/module-loader.js";
import { codeOf } from "../model/errors.js";
import type { Project } from "../model/project.js";
import { isCallback, isFields } from "../model/values.js";

/** Loads modules as the running test does, so that its imports, mocks and coverage apply to the handlers too. */
export type Modules = {
  import(file: string): Promise<unknown>;
  require(file: string): unknown;
  /** Whether `require` gives the very modules that the test has imported. */
  readonly sharesRequire: boolean;
  /** The runner has no module mocks, which a test could still be about to set up. */
  readonly mayLoadEarly?: boolean;
  /** The handlers are copies of their own, so what the test's copies register does not count. */
  readonly isApart?: boolean;
};

/** Within Jest, this is Jest's own `require`. */
const requireFile = (file: string): unknown => createRequire(file)(file);

const importFile = (file: string): Promise<unknown> => import(pathToFileURL(file).href);

const jestModules: Modules = {
  require: requireFile,
  sharesRequire: true,
  async import(file) {
    try {
      return requireFile(file);
    } catch (error) {
      if (codeOf(error) !== "ERR_REQUIRE_ESM") throw error;
      return importFile(file);
    }
  },
};

function nodeModules({ paths }: Project): Modules {
  // Where ts-node or tsx compiles the tests, it compiles the handlers too. Otherwise they load as in "envio start".
  const hasCompiler = ".ts" in createRequire(__filename).extensions;
  let loader: loading.ModuleLoader | undefined;
  const ownLoader = (): loading.ModuleLoader | undefined => {
    if (hasCompiler || loader !== undefined) return loader;
    const { ModuleLoader }: typeof loading = createRequire(__filename)("../dialects/loading/module-loader.js");
    const generated = existsSync(join(paths.output, "index.js")) ? realpathSync(paths.output) : undefined;
    return (loader = new ModuleLoader(paths.root, { envio: join(__dirname, "../index.js"), generated }));
  };
  return {
    import: async (file) => ownLoader()?.load(file) ?? (isEsModule(file) ? importFile(file) : requireFile(file)),
    require(file) {
      ownLoader();
      return requireFile(file);
    },
    sharesRequire: true,
    mayLoadEarly: true,
  };
}

/** What `vi.importActual` stands on. It is looked up at each use, since each test file may get its own. */
function vitestImport(file: string): unknown {
  const mocker: unknown = Reflect.get(globalThis, "__vitest_mocker__");
  return isFields(mocker) && isCallback(mocker.importActual) ? mocker.importActual(file, file) : importFile(file);
}

export function runnerModules(project: Project): Modules {
  if (Symbol.for("jest-native-promise") in globalThis) return jestModules;
  const node = nodeModules(project);
  if (!("__vitest_mocker__" in globalThis)) return node;
  if (rulesOf(project.dialect).hidesMocks) return { ...node, isApart: true };
  return { import: async (file) => vitestImport(file), require: node.require, sharesRequire: false };
}
