// What happens on the demo's synthetic chain, and what the demo shows of it.
import { SyntheticInk } from "./local-chains.mjs";

/** The token's messages as extrinsics, with the events that the contract would emit for them. */
export function tokenOn({ contract }) {
  const token = new SyntheticInk(contract.metadata, contract.address);
  return {
    transfer: (from, to, value) => ({
      signer: from,
      call: token.call("transfer", { to, value }),
      events: [token.event("Transfer", { from, to, value })],
    }),
    approve: (owner, spender, value) => ({
      signer: owner,
      call: token.call("approve", { spender, value }),
      events: [token.event("Approval", { owner, spender, value })],
    }),
  };
}

/** Runs before the indexer starts. */
export async function makeHistory(chain) {
  for (let block = 0; block < 50; block++) await makeNews(chain);
}

/** Runs once a second while the demo stays open. */
export async function makeNews(chain) {
  const { transfer, approve } = tokenOn(chain);
  const number = await chain.head();
  const [one, other] = [number % 7, (number + 3) % 7].map((user) => chain.account(`user ${user}`));
  const value = BigInt(1 + (number % 90));
  chain.addBlock({ extrinsics: [transfer(one, other, value), approve(other, one, 10n * value)] });
}

export const query =
  "{ Transfer(order_by: { blockNumber: desc }, limit: 3) { blockNumber to value } Approval(limit: 3) { owner value } }";
