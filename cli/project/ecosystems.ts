import { createRequire } from "node:module";
import type { EcosystemConfig } from "./ecosystem.js";

/** Each module exports `config`, and is loaded only by a project that has such a chain. */
export const CONFIG_MODULES: Record<string, string> = {
  cosmos: "./cosmos/config.js",
  stellar: "./stellar/config.js",
  substrate: "./substrate/config.js",
};

export function loadEcosystemConfig(name: string): EcosystemConfig {
  const path = CONFIG_MODULES[name];
  if (path === undefined) throw new Error(`There is no ecosystem "${name}".`);
  return (createRequire(__filename)(path) as { config: EcosystemConfig }).config;
}
