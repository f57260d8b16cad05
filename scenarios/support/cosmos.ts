// The Cosmos template's stand-in node and synthetic blocks, for every scenario that needs a Cosmos chain.
import { createRequire } from "node:module";

const demo = (name: string) => createRequire(__filename)(`../../templates/cosmos/demo/${name}.cjs`);

export const { startNode } = demo("comet-node");
export const { event, exec, message, syntheticChain } = demo("synthetic-chain");
export const { ACCOUNTS, VALIDATORS, acknowledge, delegate, ibcTransfer, moved, send, signed } = demo("messages");

export const COSMOS_CHAIN_ID = "synthetic-1";

/**
 * A node of the chain `synthetic-1`, with blocks 1 to `length`, six seconds apart from 2025-01-01. In block n,
 * `ACCOUNTS[0]` sends n uatom to `ACCOUNTS[1]` with one MsgSend.
 */
export async function startCosmosChain(length = 5) {
  const chain = syntheticChain({ chainId: COSMOS_CHAIN_ID });
  const [from, to] = ACCOUNTS;
  for (let n = 1; n <= length; n++) chain.add({ transactions: [signed(from, [send(from, to, n)])] });
  const node = await startNode(chain);
  return { chain, node, url: node.url as string, close: node.stop as () => Promise<void> };
}
