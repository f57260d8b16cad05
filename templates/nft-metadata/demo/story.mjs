// What happens on the demo's chain, and what the demo shows of it.
import { startGateway } from "./gateway.mjs";

export const contractName = "Collection";

/** Starts what the indexer needs besides its chains, and gives the variables that point at it. */
export async function startServices() {
  return { ENVIO_IPFS_GATEWAYS: await startGateway() };
}

/** Runs on each chain before the indexer starts. */
export async function makeHistory(chain) {
  for (let block = 0; block < 3; block++) await chain.write("mint", [100n]);
}

/** Runs on each chain once a second while the demo stays open. */
export async function makeNews(chain) {
  await chain.write("mint", [1n]);
}

export const query = `{
  Nft(where: { id: { _in: ["0", "1", "2", "3", "4"] } }, order_by: { id: asc }) {
    id
    owner
    image
    fur: attributes(path: "[0].value")
    problem
  }
}`;
