import { readdirSync } from "node:fs";
import { join } from "node:path";
import { isFile, readTextIfAny } from "../project/files.js";

const MAX_DEPTH = 3;

/** The Envio configs that get their `envio` from the `package.json` in this folder. */
export function configsUnder(folder: string, depth = 0): string[] {
  if (depth > MAX_DEPTH || (depth > 0 && isFile(join(folder, "package.json")))) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    if (entry.isDirectory()) return configsUnder(path, depth + 1);
    return /\.ya?ml$/.test(entry.name) && isConfig(readTextIfAny(path) ?? "") ? path : [];
  });
}

/** Compose files have `networks` too. */
function isConfig(text: string): boolean {
  return /^(networks|chains):/m.test(text) && /^[\s-]+start_block:/m.test(text);
}
