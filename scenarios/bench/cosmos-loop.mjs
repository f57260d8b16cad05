// The loop that one would write with CosmJS: block by block, with each block's two calls made side by side.
import { decodeTxRaw } from "@cosmjs/proto-signing";
import { Comet38Client } from "@cosmjs/tendermint-rpc";
import { MsgSend } from "cosmjs-types/cosmos/bank/v1beta1/tx";

const client = await Comet38Client.connect(process.env.ENVIO_RPC_URL_118);
const senders = new Map();

for (let height = 1; height <= Number(process.argv[2]); height++) {
  const [{ block }, { results }] = await Promise.all([client.block(height), client.blockResults(height)]);
  for (const [index, bytes] of block.txs.entries()) {
    if (results[index].code !== 0) continue;
    for (const { typeUrl, value } of decodeTxRaw(bytes).body.messages) {
      if (typeUrl !== MsgSend.typeUrl) continue;
      const { fromAddress: sender, amount: coins } = MsgSend.decode(value);
      const { count, amount } = senders.get(sender) ?? { count: 0, amount: 0 };
      const last = Math.floor(block.header.time.getTime() / 1000);
      senders.set(sender, { sender, count: count + 1, amount: `${BigInt(amount) + BigInt(coins[0].amount)}`, last });
    }
  }
}

console.log(JSON.stringify([...senders.keys()].sort().map((sender) => senders.get(sender))));
