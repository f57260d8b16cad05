// What happens on the demo's synthetic chain, and what the demo shows of it.
import { call, ethereumTransaction, word } from "./local-chains.mjs";

const TRANSFER_TOPIC = "0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef";

/** Extrinsics, with the events that Moonbeam would emit for them. */
export function actionsOn({ contract: { address: token } }) {
  return {
    transfer(from, to, value) {
      const log = { topics: [TRANSFER_TOPIC, `0x${word(from)}`, `0x${word(to)}`], data: `0x${word(value)}` };
      return ethereumTransaction({ from, to: token, input: `0xa9059cbb${word(to)}${word(value)}`, logs: [log] });
    },
    approve: (from, spender, value, isReverted = false) =>
      ethereumTransaction({ from, to: token, input: `0x095ea7b3${word(spender)}${word(value)}`, isReverted }),
    join: (account, bond) => ({
      signer: account,
      call: call("ParachainStaking.join_candidates", { bond }),
      events: [{ name: "ParachainStaking.JoinedCollatorCandidates", params: { account, amountLocked: bond } }],
    }),
    leave: (candidate) => ({
      signer: candidate,
      call: call("ParachainStaking.execute_leave_candidates", { candidate }),
      events: [{ name: "ParachainStaking.CandidateLeft", params: { exCandidate: candidate } }],
    }),
  };
}

/** Runs before the indexer starts. */
export async function makeHistory(chain) {
  for (let block = 0; block < 50; block++) await makeNews(chain);
}

/** Runs once a second while the demo stays open. */
export async function makeNews(chain) {
  const { transfer, approve, join, leave } = actionsOn(chain);
  const number = await chain.head();
  const [one, two, three] = [number, number + 3, number * 2].map((user) => chain.account(`user ${user % 7}`, 20));
  const value = BigInt(1 + (number % 90));
  const extrinsics = [join(one, 1000n * value), leave(two), transfer(three, two, value)];
  chain.addBlock({ extrinsics: [...extrinsics, approve(two, one, value, number % 4 === 0)] });
}

export const query =
  "{ Transfer(order_by: { blockNumber: desc }, limit: 3) { from value isFromCollator } Approval(limit: 3) { owner value success } Collator { id bond } }";
