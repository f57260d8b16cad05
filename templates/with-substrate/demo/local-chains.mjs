import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { loadProject } from "envio/dist/cli/project/load-project.js";
import { SyntheticChain } from "envio/dist/runtime/testing/substrate/synthetic-chain.js";

export { call } from "envio/dist/runtime/testing/substrate/synthetic-chain.js";
export { ethereumTransaction, SyntheticInk, word } from "envio/dist/runtime/testing/substrate/synthetic-contracts.js";

/**
 * Serves a synthetic chain with the id, start block and first contract of the first chain in config.yaml. Its runtime
 * is made up, and its blocks hold what they are told to.
 */
export async function startChains() {
  const { project } = loadProject({ directory: fileURLToPath(new URL("..", import.meta.url)) }, {});
  const [{ id, startBlock, contracts, source }] = project.chains;
  const runtime = JSON.parse(readFileSync(new URL("../metadata/synthetic-1.json", import.meta.url), "utf8"));
  const chain = await SyntheticChain.start(runtime, { startBlock, ss58Prefix: source.own.ss58Prefix });
  const { node } = chain;
  const contract = { address: contracts[0]?.addresses[0], ...source.own.contracts[0] };
  return [
    Object.assign(chain, { id, contract, url: node.url, head: async () => node.head.number, stop: () => node.stop() }),
  ];
}
