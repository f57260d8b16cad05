import { existsSync } from "node:fs";
import { join, resolve } from "node:path";

const sourceRoot = resolve(__dirname, "../..");

/** The folder of this package's `package.json`, whether this code runs from `dist/` or from source. */
export const packageRoot: string = existsSync(join(sourceRoot, "package.json"))
  ? sourceRoot
  : resolve(sourceRoot, "..");
