// What one would write with the SDK alone: the largest pages, one after the other, added up in memory.
import { Horizon, Networks, rpc, scValToNative, TransactionBuilder } from "@stellar/stellar-sdk";

const LIMIT = 200;
const startLedger = Number(process.argv[2]);
const node = new rpc.Server(process.env.ENVIO_RPC_URL_1, { allowHttp: true });
const horizon = new Horizon.Server(process.env.ENVIO_HORIZON_URL_1, { allowHttp: true });

const totals = Object.fromEntries(
  ["credit", "payment", "transfer"].map((kind) => [kind, { count: 0, accounts: new Set(), sum: 0n }]),
);

function add(kind, account, amount) {
  totals[kind].count++;
  totals[kind].accounts.add(account);
  totals[kind].sum += amount;
}

const stroops = (amount) => BigInt(amount.replace(".", ""));

let page = await node.getTransactions({ startLedger, pagination: { limit: LIMIT } });
while (page.transactions.length > 0) {
  for (const { envelopeXdr, resultMetaXdr } of page.transactions.filter(({ status }) => status === "SUCCESS")) {
    for (const operation of TransactionBuilder.fromXdr(envelopeXdr, Networks.TESTNET).operations) {
      if (operation.type === "payment") add("payment", operation.destination, stroops(operation.amount));
    }
    for (const { body } of resultMetaXdr.v4.operations.flatMap(({ events }) => events)) {
      const [name, , to] = body.v0.topics.map((topic) => scValToNative(topic));
      if (name === "transfer") add("transfer", to, scValToNative(body.v0.data));
    }
  }
  page = await node.getTransactions({ pagination: { cursor: page.cursor, limit: LIMIT } });
}

let effects = await horizon
  .effects()
  .cursor(`${BigInt(startLedger) << 32n}-0`)
  .limit(LIMIT)
  .call();
while (effects.records.length > 0) {
  for (const { type, account, amount } of effects.records) {
    if (type === "account_credited") add("credit", account, stroops(amount));
  }
  effects = await effects.next();
}

const rows = Object.entries(totals).map(([kind, { count, accounts, sum }]) => ({
  kind,
  count,
  accounts: accounts.size,
  sum: String(sum),
}));
console.log(JSON.stringify(rows));
