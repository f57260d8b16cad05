import { createRequire } from "node:module";
import type { Ecosystem } from "./ecosystem.js";

/** Each module exports `ecosystem`, and is loaded only by a project that has such a chain. */
export const ECOSYSTEM_MODULES: Record<string, string> = {
  cosmos: "./cosmos/ecosystem.js",
  stellar: "./stellar/ecosystem.js",
  substrate: "./substrate/ecosystem.js",
};

export function loadEcosystem(name: string): Ecosystem {
  const path = ECOSYSTEM_MODULES[name];
  if (path === undefined) throw new Error(`There is no ecosystem "${name}".`);
  return (createRequire(__filename)(path) as { ecosystem: Ecosystem }).ecosystem;
}
