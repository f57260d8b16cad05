import { basename, join } from "node:path";
import type { Project } from "../../runtime/model/project.js";
import { upToRepository } from "../project/dialect/installed-release.js";
import { readTextIfAny } from "../project/files.js";

const SOURCE = /(?<![\w-])([\w.-]+)\/(src\/[\w.]+\.ts)\b/g;

/** The `.ts` files of the generated package that a `package.json` names, as a `postcodegen` script may. */
export function patchedSources({ paths: { root, output } }: Project): string[] {
  const manifests = upToRepository(root).map((folder) => readTextIfAny(join(folder, "package.json")) ?? "");
  return manifests
    .flatMap((text) => [...text.matchAll(SOURCE)])
    .flatMap(([, folder, path = ""]) => (folder === basename(output) ? path : []));
}
