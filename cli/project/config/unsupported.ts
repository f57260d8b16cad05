import type { Rules } from "../../../runtime/dialects/rules.js";
import { CONFIG_MODULES } from "../ecosystems.js";
import { describeKey, reportUnknownKey, type UnknownKey } from "./check-shape.js";
import type { ConfigNode } from "./config-node.js";
import type { Config } from "./config-shape.js";

const otherEcosystems = new Map([
  ["fuel", "Fuel"],
  ["svm", "Solana"],
]);

/** Notes about the project that early templates wrote, and that never had an effect. */
const remarks = ["version", "repository"];

/** True if the config is for another kind of chain, whose every key would be a mistake to us. */
export function refuseOtherEcosystem(root: ConfigNode): boolean {
  const node = root.get("ecosystem");
  const name = typeof node.value === "string" ? otherEcosystems.get(node.value) : undefined;
  if (name !== undefined)
    node.error(
      `Sluice does not index ${name}.`,
      `The ecosystems are: ${["evm", ...Object.keys(CONFIG_MODULES)].join(", ")}.`,
    );
  return name !== undefined;
}

export function reportUnknownKeys(keys: readonly UnknownKey[], rules: Rules): void {
  for (const unknown of keys) {
    const { key, node, hint } = unknown;
    if (rules.rejectsUnknownKeys) reportUnknownKey(unknown);
    else if (!remarks.includes(key)) node.warn(`${describeKey(key)} is not a key here, and is ignored. ${hint}`);
  }
}

/** Refuses what would give other rows if it were ignored, and warns about the rest. */
export function reportUnsupported(config: Config, root: ConfigNode, rules: Rules): void {
  if (config.disable_default_cross_chain && !rules.knowsPerChain) {
    const hint = "Move the project to v3, or put the chain id in the ids of rows that belong to one chain.";
    root.get("disable_default_cross_chain").error("Per-chain entities need the v3 handler API.", hint);
  }
  if (config.storage?.postgres === false) {
    root
      .get("storage", "postgres")
      .error("storage.postgres cannot be false: Sluice stores entities only in PostgreSQL.");
  }
  if (config.storage?.clickhouse) {
    root.get("storage", "clickhouse").warn("ClickHouse storage is not supported. All entities go to PostgreSQL.");
  }
  if (config.event_decoder === "hypersync-client") {
    root.get("event_decoder").warn("event_decoder has no effect: there is one decoder, which gives viem's values.");
  }
}
