import { existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { SluiceError } from "../../model/errors.js";
import { unpackEmptyDatabase } from "./empty-database.js";

/** The PostgreSQL version inside the pinned PGlite. */
const POSTGRES_MAJOR = "19";

export function resetHint(dataFolder: string): string {
  return `Delete ${dataFolder} to index again from the start.`;
}

/** Makes sure that the folder holds a whole database of our version. A crash meanwhile leaves no half of one. */
export function prepareDataFolder(dataFolder: string): void {
  if (!existsSync(dataFolder)) {
    const draft = `${dataFolder}.new`;
    rmSync(draft, { recursive: true, force: true });
    unpackEmptyDatabase(draft);
    renameSync(draft, dataFolder);
  }
  const versionFile = join(dataFolder, "PG_VERSION");
  const hint = resetHint(dataFolder);
  if (!existsSync(versionFile)) throw new SluiceError(`${dataFolder} does not hold a database.`, { hint });
  const version = readFileSync(versionFile, "utf8").trim();
  if (version !== POSTGRES_MAJOR) {
    throw new SluiceError(
      `The embedded database was written by PostgreSQL ${version}, and this version of Sluice has PostgreSQL ${POSTGRES_MAJOR}.`,
      { hint },
    );
  }
}
