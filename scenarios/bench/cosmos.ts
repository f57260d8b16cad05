/*
 * Bank sends of a synthetic Cosmos chain, against a plain loop with CosmJS.
 *
 *   npm run bench:cosmos -- [--blocks 800] [--rounds 3] [--latency 20]
 */
import { join } from "node:path";
import { parseArgs } from "node:util";
import * as cosmos from "../support/cosmos.js";
import { benchAgainstSdk } from "./against-sdk.js";

const { ACCOUNTS, COSMOS_CHAIN_ID, delegate, event, send, signed, startNode, syntheticChain, VALIDATORS } = cosmos;
const { values: flags } = parseArgs({ strict: false, options: { blocks: { type: "string", default: "800" } } });
const BLOCKS = Number(flags.blocks);

const HANDLERS = `import { indexer } from "envio";
indexer.cosmos.onMessage({ type: "/cosmos.bank.v1beta1.MsgSend" }, ({ message: { id, value, block }, context }) => {
  const { fromAddress: sender, amount: [{ amount }] } = value;
  context.Send.set({ id, sender, amount: BigInt(amount), timestamp: block.timestamp });
});`;

/** Each block has 5 transactions, of which 3 send and one in 20 fails, and 100 reward events of its own. */
function busyChain() {
  const chain = syntheticChain({ chainId: COSMOS_CHAIN_ID });
  const begin = Array.from({ length: 100 }, (_, i) =>
    event("rewards", { amount: `${i}.5uatom`, validator: VALIDATORS[i % 2] }),
  );
  for (let height = 1; height <= BLOCKS; height++) {
    const transactions = Array.from({ length: 5 }, (_, i) => {
      const [n, from, to] = [5 * height + i, ACCOUNTS[i % 3], ACCOUNTS[height % 3]];
      const message = i < 3 ? send(from, to, n) : delegate(from, VALIDATORS[0], n);
      return { ...signed(from, [message]), code: n % 20 === 0 ? 5 : 0 };
    });
    chain.add({ transactions, begin });
  }
  return chain;
}

async function main() {
  const node = await startNode(busyChain());
  const own = { ecosystem: "cosmos", chain_id: COSMOS_CHAIN_ID, handler: "handlers.ts" };
  await benchAgainstSdk({
    title: `${BLOCKS} Cosmos blocks`,
    project: {
      "config.yaml": JSON.stringify({
        name: "bench",
        chains: [{ id: 118, start_block: 1, end_block: BLOCKS, ...own }],
      }),
      "schema.graphql": "type Send { id: ID!  sender: String!  amount: BigInt!  timestamp: Int! }",
      "handlers.ts": HANDLERS,
    },
    services: { ENVIO_RPC_URL_118: node.url },
    script: [join(__dirname, "cosmos-loop.mjs"), String(BLOCKS)],
    query: `select sender, count(*)::int as count, sum(amount)::text as amount, max(timestamp) as last
      from "Send" group by sender order by sender collate "C"`,
  }).finally(node.stop);
}

void main();
