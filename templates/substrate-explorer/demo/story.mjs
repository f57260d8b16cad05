// What happens on the demo's synthetic chain, and what the demo shows of it.
import { call } from "./local-chains.mjs";

const FEE = 160_000_000n;

/** A transfer as an extrinsic, with the event that a runtime would emit for it. */
export function transfer(from, to, amount) {
  return {
    signer: from,
    call: call("Balances.transfer_keep_alive", { dest: { type: "Id", value: to }, value: amount }),
    events: [{ name: "Balances.Transfer", params: { from, to, amount } }],
    fee: FEE,
  };
}

/** Runs before the indexer starts. */
export async function makeHistory(chain) {
  for (let block = 0; block < 50; block++) await makeNews(chain);
}

/** Runs once a second while the demo stays open. Every third block has a transfer that fails. */
export async function makeNews(chain) {
  const number = await chain.head();
  const [from, to] = [number % 7, (number + 3) % 7].map((user) => chain.account(`user ${user}`));
  const good = transfer(from, to, BigInt(1 + (number % 90)) * 10n ** 10n);
  const bad = { ...transfer(to, from, 10n ** 30n), events: [], error: "Balances.InsufficientBalance" };
  chain.addBlock({ extrinsics: number % 3 === 0 ? [good, bad] : [good] });
}

export const query =
  "{ Extrinsic(where: { signer: { _is_null: false } }, order_by: { id: desc }, limit: 5) { id call success error fee } }";
