// The plain way to read a chain's transfers with @polkadot/api. It reads events only, and no block's body.
import { ApiPromise, WsProvider } from "@polkadot/api";

const url = process.env.ENVIO_RPC_URL_7;
if (url === undefined) throw new Error("Run this through substrate.ts.");
const api = await ApiPromise.create({ provider: new WsProvider(url), noInitWarn: true });

const totals = new Map();
for (let number = 1; number <= Number(process.argv[2]); number++) {
  const state = await api.at(await api.rpc.chain.getBlockHash(number));
  for (const { event } of await state.query.system.events()) {
    if (!api.events.balances.Transfer.is(event)) continue;
    const sender = event.data.from.toString();
    const { count, amount } = totals.get(sender) ?? { count: 0, amount: 0n };
    totals.set(sender, { count: count + 1, amount: amount + event.data.amount.toBigInt() });
  }
}

const rows = [...totals].map(([sender, { count, amount }]) => ({ sender, count, amount: String(amount) }));
console.log(JSON.stringify(rows.sort((a, b) => (a.sender < b.sender ? -1 : 1))));
await api.disconnect();
