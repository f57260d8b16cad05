import { join } from "node:path";
import type { Project } from "../../runtime/model/project.js";
import { mentions, readHandlerSources } from "../project/dialect/handler-sources.js";
import { listFolder, readTextIfAny } from "../project/files.js";

const FOLDERS = ["test", "tests", "__tests__", "src"];
const TEST_FILE = /((^|[\\/])(tests?|__tests__)[\\/].*|\.(test|spec))\.[cm]?ts$/;
const MOCKED_METHOD = /\b(deleteUnsafe|getOrThrow)\s*:/;
const STORE_QUERY = /\b(getByFields?|getOneByField|bulkCreate|bulkUpdate|bulkRemove|context\.client)\b/;

/**
 * Whether tests write their own `context.<Entity>` for handlers that use only Envio's methods. Such an object fits the
 * context's type only if the methods that Sluice adds are optional.
 */
export function mocksEnviosContext({ paths, contracts }: Project): boolean {
  const isMocked = FOLDERS.flatMap((folder) =>
    listFolder(join(paths.root, folder), { recursive: true }).map((name) => join(folder, name)),
  ).some((path) => TEST_FILE.test(path) && MOCKED_METHOD.test(readTextIfAny(join(paths.root, path)) ?? ""));
  const modules = contracts.flatMap(({ handler }) => handler ?? []);
  return isMocked && !mentions(readHandlerSources(modules, paths.handlerFolder), STORE_QUERY);
}
