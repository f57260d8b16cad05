// A real runtime, Statemine 900, run by Chopsticks from its genesis. It needs no network, and sends its parent its URL.
// Beside Chopsticks's methods it has `test_block` and `test_balances`, which go through polkadot-js and not through us.
const { createServer } = require("node:http");
const { text } = require("node:stream/consumers");
const chopsticks = require("@acala-network/chopsticks-core");
const { ApiPromise, Keyring } = require("@polkadot/api");
const { chainSpec } = require("@substrate/connect-known-chains/rococo_v2_2_asset_hub");

async function main() {
  const genesis = new chopsticks.GenesisProvider(chopsticks.genesisSchema.parse(JSON.parse(chainSpec)));
  const chain = await chopsticks.setup({ genesis, buildBlockMode: chopsticks.BuildBlockMode.Manual });
  const provider = new chopsticks.ChopsticksProvider(chain);
  const api = await ApiPromise.create({ provider, noInitWarn: true });
  const keyring = new Keyring({ type: "ed25519", ss58Format: api.registry.chainSS58 });
  const pairOf = (name) => keyring.addFromUri(`//${name}`);
  const callOf = ([pallet, name, ...args]) =>
    pallet === "utility" ? api.tx.utility[name](args.map(callOf)) : api.tx[pallet][name](...args);

  await provider.send("dev_setStorage", [
    { System: { Account: [[[pairOf("Alice").address], { providers: 1, data: { free: 1e15 } }]] } },
  ]);
  const finalized = chain.head.hash;

  const own = {
    // Chopsticks calls its head finalized, which would leave nothing to fork.
    chain_getFinalizedHead: () => finalized,
    test_address: (name) => pairOf(name).address,
    /** Each is a signer's name and a call. */
    async test_block(...wanted) {
      const [transactions, nonces] = [[], new Map()];
      for (const [name, call] of wanted) {
        const state = await api.at(chain.head.hash);
        const nonce = nonces.get(name) ?? (await state.query.system.account(pairOf(name).address)).nonce.toNumber();
        nonces.set(name, nonce + 1);
        transactions.push(await callOf(call).signAsync(pairOf(name), { nonce, era: 0 }));
      }
      await provider.send("dev_newBlock", [
        transactions.length > 0 ? { transactions: transactions.map((one) => one.toHex()) } : {},
      ]);
      return {
        number: chain.head.number,
        hash: chain.head.hash,
        extrinsics: transactions.map((one) => one.hash.toHex()),
      };
    },
    async test_balances() {
      const entries = await (await api.at(chain.head.hash)).query.system.account.entries();
      return Object.fromEntries(entries.map(([key, { data }]) => [key.args[0].toString(), data.free.toString()]));
    },
  };

  async function answer({ id, method, params }) {
    try {
      const result = await (own[method] ? own[method](...params) : provider.send(method, params));
      return { jsonrpc: "2.0", id, result: result ?? null };
    } catch (error) {
      return { jsonrpc: "2.0", id, error: { code: 1, message: error.message } };
    }
  }
  const server = createServer(async (request, response) => {
    const json = JSON.parse(await text(request).catch(() => "[]"));
    response.end(JSON.stringify(await (Array.isArray(json) ? Promise.all(json.map(answer)) : answer(json))));
  });
  server.listen(0, "127.0.0.1", () => process.send(`http://127.0.0.1:${server.address().port}`));
}

process.on("disconnect", () => process.exit());
void main();
