// What happens on the demo's synthetic chain, and what the demo shows of it.
import { ACCOUNTS, acknowledge, delegate, ibcTransfer, send, signed, VALIDATORS } from "./messages.cjs";
import { exec } from "./synthetic-chain.cjs";

let step = 0;

/** Runs before the indexer starts. */
export async function makeHistory(chain) {
  console.log("These blocks are synthetic: nothing below happened on a real chain.\n");
  for (let block = 0; block < 40; block++) await makeNews(chain);
}

/** Runs once a second while the demo stays open. */
export async function makeNews(chain) {
  step++;
  const [from, to] = [ACCOUNTS[step % 3], ACCOUNTS[(step + 1) % 3]];
  const sequence = Math.ceil(step / 4);
  const news = [
    acknowledge(from, sequence, sequence % 5 === 4 ? "a synthetic refusal" : undefined),
    ibcTransfer(from, 250_000 * step, sequence),
    delegate(from, VALIDATORS[0], 1_000_000),
    exec(from, [delegate(to, VALIDATORS[1], 40_000)]),
  ];
  chain.add({ transactions: [signed(from, [send(from, to, 1_000 * step)]), signed(from, [news[step % 4]])] });
}

export const query = `{
  Transfer(order_by: { amount: desc }, limit: 3) { sender amount messageType }
  Stake(order_by: { netAmount: desc }, limit: 3) { delegator netAmount }
  IbcTransfer(order_by: { sequence: desc }, limit: 3) { channel sequence amount status }
}`;
