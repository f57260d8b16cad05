// Stellar against a plain loop with its SDK: `npm run bench:stellar -- [--ledgers 400]`.
import { join } from "node:path";
import { parseArgs } from "node:util";
import * as stellar from "../stellar/support.js";
import { benchAgainstSdk } from "./against-sdk.js";

const { values: flags } = parseArgs({ strict: false, options: { ledgers: { type: "string", default: "400" } } });
const LEDGERS = Number(flags.ledgers);
const FIRST = 1_000;
const PER_LEDGER = 100;

/** A ledger is a third each of payments, token transfers and calls that no handler wants. One in ten fails. */
function syntheticChain() {
  // With these changes a transaction has about 3 kB of XDR, as in the recorded mainnet ledgers.
  const chain = stellar.createChain({ passphrase: stellar.PASSPHRASE, first: FIRST, changes: 12 });
  const accounts = Array.from({ length: 1_000 }, (_, i) => stellar.account(i));
  for (let turn = 0; chain.ledgers.length < LEDGERS;) {
    const transactions = Array.from({ length: PER_LEDGER }, () => {
      const [from, to, amount] = [accounts[++turn % 1_000], accounts[(turn * 7) % 997], BigInt(turn)];
      const kinds = [
        () => stellar.payment(from, to, amount),
        () => stellar.transfer(stellar.token, from, to, amount),
        () => stellar.call(stellar.other, "work", [stellar.address(from), stellar.i128(amount)], []),
      ];
      return { source: from, operations: [kinds[turn % 3]!()], failed: turn % 10 === 0 };
    });
    chain.close(transactions);
  }
  return chain;
}

const HANDLERS = `const { stellar } = require("envio").indexer;

stellar.onOperation({ type: "payment" }, ({ operation: { id, to, amount }, context }) =>
  context.Movement.set({ id, kind: "payment", account: to, amount }));
stellar.onEffect({ type: "account_credited" }, ({ effect: { id, account, amount }, context }) =>
  context.Movement.set({ id, kind: "credit", account, amount }));
stellar.onEvent({ topics: ["transfer"] }, ({ event: { id, token }, context }) =>
  context.Movement.set({ id, kind: "transfer", account: token.to, amount: token.amount }));
`;

async function main() {
  const { rpc, horizon, stop } = await stellar.startStandIns(syntheticChain());
  // The stand-in puts a ledger together when it is first asked for, which should count against nobody.
  for (let startLedger = FIRST; startLedger < FIRST + LEDGERS; startLedger++) {
    rpc.serve(undefined, JSON.stringify({ method: "getLedgers", params: { startLedger, pagination: { limit: 1 } } }));
  }
  const chain = { id: 1, ecosystem: "stellar", network: "testnet", start_block: FIRST, end_block: FIRST + LEDGERS - 1 };
  await benchAgainstSdk({
    title: `${LEDGERS} synthetic Stellar ledgers of ${PER_LEDGER} transactions`,
    project: {
      "config.yaml": JSON.stringify({ name: "bench", chains: [{ ...chain, handler: "handlers.js" }] }),
      "schema.graphql": "type Movement { id: ID!, kind: String!, account: String!, amount: BigInt! }",
      "handlers.js": HANDLERS,
    },
    services: { ENVIO_RPC_URL_1: rpc.url, ENVIO_HORIZON_URL_1: horizon.url },
    script: [join(__dirname, "stellar-sdk-loop.mjs"), String(FIRST)],
    query: `select kind, count(*)::int, count(distinct account)::int as accounts, sum(amount)::text
      from "Movement" group by kind order by kind`,
  }).finally(stop);
}

void main();
