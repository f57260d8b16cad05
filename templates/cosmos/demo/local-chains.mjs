import { readFileSync } from "node:fs";
import { startNode } from "./comet-node.cjs";
import { syntheticChain } from "./synthetic-chain.cjs";

/** Serves a synthetic chain with the id, name and start block of the first chain in config.yaml. */
export async function startChains() {
  const config = readFileSync(new URL("../config.yaml", import.meta.url), "utf8");
  const valueOf = (key) => new RegExp(`^[ -]+${key}: *["'[]*([\\w.-]+)`, "m").exec(config)[1];
  const numberOf = (key) => Number(valueOf(key).replaceAll("_", ""));

  const chain = syntheticChain({ chainId: valueOf("chain_id"), firstBlock: numberOf("start_block") || 1 });
  let head = chain.add();
  const { url, stop } = await startNode(chain);
  return [{ id: numberOf("id"), url, stop, head: async () => head, add: (block) => (head = chain.add(block)) }];
}
