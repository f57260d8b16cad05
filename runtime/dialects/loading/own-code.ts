import { join, sep } from "node:path";

const OWN_FOLDER = join(__dirname, "../../..") + sep;

/** Whether a file is part of the running copy of this package. */
export function isOwnCode(file: string): boolean {
  return file.startsWith(OWN_FOLDER);
}

export function isProjectCode(file: string): boolean {
  return !isOwnCode(file) && !file.includes(`${sep}node_modules${sep}`);
}
