import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { isFields } from "../../model/values.js";

export function findUp(folder: string, name: string): string | undefined {
  if (existsSync(join(folder, name))) return join(folder, name);
  return dirname(folder) === folder ? undefined : findUp(dirname(folder), name);
}

/** Node's own rule: the extension, or else `type` in the nearest package.json. */
export function isEsModule(file: string): boolean {
  if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file);
  const manifest = findUp(dirname(file), "package.json");
  const fields: unknown = manifest === undefined ? undefined : createRequire(manifest)(manifest);
  return isFields(fields) && fields.type === "module";
}
