// What happens on the demo's chain, and what the demo shows of it.

export const contractName = "Token";

/** Runs on each chain before the indexer starts. */
export async function makeHistory(chain) {
  for (let block = 0; block < 50; block++) await chain.write("trade", [400n]);
}

/** Runs on each chain once a second while the demo stays open. */
export async function makeNews(chain) {
  await chain.write("trade", [3n]);
}

export const query = "{ Account(order_by: { balance: desc }, limit: 5) { id balance } }";
