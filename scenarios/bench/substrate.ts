/*
 * Transfers in ten recorded Polkadot blocks, replayed over and over, against a plain loop with @polkadot/api. Both use a
 * WebSocket. It needs the recorded data that scenarios/conformance does.
 *
 *   npm run bench:substrate -- [--blocks 500] [--rounds 3] [--latency 20]
 */
import { join } from "node:path";
import { parseArgs } from "node:util";
import { polkadotLoop } from "../conformance/substrate.fixture.js";
import { configOf } from "../substrate/support.js";
import { benchAgainstSdk } from "./against-sdk.js";

const { values: flags } = parseArgs({ strict: false, options: { blocks: { type: "string", default: "500" } } });
const BLOCKS = Number(flags.blocks);

const HANDLERS = `import { indexer } from "envio";
indexer.substrate.onEvent({ pallet: "Balances", event: "Transfer" }, ({ event: { block, index, params }, context }) => {
  context.Transfer.set({ id: block.number + "-" + index, sender: params.from, amount: params.amount });
});`;

async function main() {
  const { node, runtime } = await polkadotLoop(BLOCKS);
  // What @polkadot/api asks for when it connects.
  Object.assign(node.methods, {
    rpc_methods: () => ({ version: 1, methods: Object.keys(node.methods) }),
    system_chain: () => "Polkadot",
    state_subscribeRuntimeVersion: () => "versions",
    state_unsubscribeRuntimeVersion: () => true,
  });
  await benchAgainstSdk({
    title: `${BLOCKS} Polkadot blocks`,
    project: {
      "config.yaml": configOf({ end_block: BLOCKS, handler: "handlers.ts" }),
      "metadata/7/polkadot.json": JSON.stringify(runtime),
      "schema.graphql": "type Transfer { id: ID!  sender: String!  amount: BigInt! }",
      "handlers.ts": HANDLERS,
    },
    services: { ENVIO_RPC_URL_7: node.socketUrl },
    script: [join(__dirname, "substrate-loop.mjs"), String(BLOCKS)],
    query: `select sender, count(*)::int as count, sum(amount)::text as amount
      from "Transfer" group by sender order by sender collate "C"`,
  }).finally(() => node.stop());
}

void main();
