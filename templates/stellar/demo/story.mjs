// What happens on the demo's chain, and what the demo shows of it. The ledgers are synthetic.
import { account, contract, payment, transfer } from "./synthetic-ledgers.cjs";

const accounts = Array.from({ length: 12 }, (_, i) => account(i));
const token = contract("token");
let turn = 0;

function nextTransaction() {
  turn++;
  const [from, to] = [accounts[turn % 12], accounts[(turn * turn + 1) % 12]];
  const amount = BigInt(1 + ((turn * 37) % 1_000)) * 1_000_000n;
  const operation = turn % 3 === 0 ? transfer(token, from, to, amount) : payment(from, to, amount);
  return { source: from, operations: [operation], failed: turn % 10 === 0 };
}

/** Runs on each chain before the indexer starts. */
export async function makeHistory(chain) {
  console.log("The ledgers are synthetic, and stand-ins serve them as RPC and Horizon would.\n");
  for (let ledger = 0; ledger < 50; ledger++) chain.close(Array.from({ length: 6 }, nextTransaction));
}

/** Runs on each chain once a second while the demo stays open. */
export async function makeNews(chain) {
  chain.close([nextTransaction(), nextTransaction()]);
}

export const query = `{
  Payment(order_by: { amount: desc }, limit: 3) { id asset amount }
  Credit(order_by: { amount: desc }, limit: 3) { id amount }
  Transfer(order_by: { value: desc }, limit: 3) { id ledger value }
}`;
