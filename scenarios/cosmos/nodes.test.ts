import { QueryBalanceRequest, QueryBalanceResponse } from "cosmjs-types/cosmos/bank/v1beta1/query";
import { ACCOUNTS, COSMOS_CHAIN_ID, delegate, send, signed, syntheticChain, VALIDATORS } from "../support/cosmos.js";
import { removeFolders } from "../support/folders.js";
import { closeAll, open, serve } from "./source.fixture.js";

const [alice, bob] = ACCOUNTS;
const SENDS: [string, object] = ["onMessage", { type: "/cosmos.bank.v1beta1.MsgSend" }];
const BALANCE = "/cosmos.bank.v1beta1.Query/Balance";

afterEach(closeAll);
afterAll(removeFolders);

/** Of 40 blocks, every second has a transaction, and every tenth a send. Alice's balance is the height. */
function sparseChain(firstBlock = 1, chainId = COSMOS_CHAIN_ID) {
  const chain = syntheticChain({ chainId, firstBlock });
  for (let n = 1; n <= 40; n++) {
    const message = n % 10 === 0 ? send(alice, bob, n) : delegate(alice, VALIDATORS[0], n);
    chain.add({ transactions: n % 2 === 0 ? [signed(alice, [message])] : [] });
  }
  chain.query = (path: string, bytes: Buffer, height: number) => {
    if (path !== BALANCE) return undefined;
    const { address, denom } = QueryBalanceRequest.decode(bytes);
    if (address !== alice) return { code: 22, codespace: "sdk", log: "key not found" };
    return { value: QueryBalanceResponse.encode({ balance: { denom, amount: `${height}` } }).finish() };
  };
  return chain;
}

const refusing = (method: string, data: string) => (call, answer) =>
  call.method === method ? { id: call.id, error: { code: -32603, message: "Internal error", data } } : answer;

test.each([
  ["blocks", ["onBlock", { interval: 5 }], 8, { blockchain: 2 }],
  ["a rare message", SENDS, 4, { blockchain: 2, block: 20, block_results: 4 }],
  ["a rare event", ["onEvent", { where: { recipient: bob } }], 4, { blockchain: 2, block: 4, block_results: 40 }],
])("for %s, only the parts that can matter are fetched", async (_, handler, count, calls) => {
  const { seen, source } = await open({ rpc: (await serve(sparseChain())).url });
  expect(await seen(handler)).toHaveLength(count);
  expect(Object.fromEntries(source.status().requests)).toEqual({ status: expect.any(Number), ...calls });
});

test("a gateway that bars blockchain costs no block twice", async () => {
  const node = await serve(sparseChain());
  node.intercept = ([{ method }]) => method === "blockchain" && { status: 403, body: "Forbidden" };
  const { seen, source } = await open({ rpc: node.url });
  expect(await seen(SENDS)).toHaveLength(4);
  expect(source.status().requests.get("block")).toBe(40);
});

test.each([
  ["pruned blocks", { lowestBlock: 25 }, /no endpoint holds blocks 1 to 24: .*lowest height is 25/],
  [
    "discarded results",
    { alter: refusing("block_results", "node is not persisting finalize block responses") },
    /no endpoint can serve block 10: .*discards block results \(discard_abci_responses\)/,
  ],
  [
    "lost results",
    { highestBlock: 39, alter: refusing("block_results", "could not find results for height #10") },
    /no endpoint holds block 10: .*could not find results/,
  ],
  [
    "results that stay empty",
    { alter: (_, answer) => ({ ...answer, result: { ...answer.result, txs_results: null } }) },
    /sent 0 results for the 1 transactions of block [1-4]0/,
  ],
])("%s are a clear error, or are read from another node", async (_, trouble, cause) => {
  const chain = sparseChain();
  const [troubled, whole] = [Object.assign(await serve(chain), trouble), await serve(chain)];
  await expect((await open({ rpc: troubled.url })).seen(SENDS)).rejects.toThrow(cause);
  const { page } = await open({ rpc: [troubled.url, { url: whole.url, for: "fallback" }] });
  expect((await page([SENDS], 1, 39)).items).toHaveLength(3);
});

test("the error names the block that is lost, not the first of its batch", async () => {
  const node = await serve(sparseChain());
  const refuse = refusing("block_results", "could not find results for height #20");
  node.alter = (call, answer) => (call.params.height === "20" ? refuse(call, answer) : answer);
  await expect((await open({ rpc: node.url })).seen(SENDS)).rejects.toThrow("no endpoint holds block 20: ");
});

test("a node of another chain is refused", async () => {
  const node = await serve(sparseChain(1, "osmosis-1"));
  await expect(open({ rpc: node.url })).rejects.toThrow(`serves "osmosis-1", not "${COSMOS_CHAIN_ID}".`);
});

test("a chain that restarted under a new name is one chain", async () => {
  const [before, after] = [await serve(sparseChain()), await serve(sparseChain(41, "synthetic-2"))];
  const rpc = [
    { url: before.url, to_block: 40 },
    { url: after.url, from_block: 41 },
  ];
  const { page, head } = await open({ rpc, chain_id: [COSMOS_CHAIN_ID, "synthetic-2"] });
  const { blocks, items } = await page([SENDS], 35, 50);
  expect([head.number, items.map(({ blockNumber }) => blockNumber)]).toEqual([80, [40, 50]]);
  expect(blocks.slice(1).map(({ parentHash }) => parentHash)).toEqual(blocks.slice(0, -1).map(({ hash }) => hash));
});

test("the head moves on from a node that has stopped following the chain", async () => {
  const chain = sparseChain();
  const [stuck, whole] = [Object.assign(await serve(chain), { highestBlock: 30 }), await serve(chain)];
  const rpc = [
    { url: stuck.url, for: "sync" },
    { url: whole.url, for: "fallback" },
  ];
  const { source, head, signal, page } = await open({ rpc });
  const next = await source.nextHead(head, signal);
  expect([head.number, next.number]).toEqual([30, 40]);
  expect((await page([SENDS], 31, 40)).items).toHaveLength(1);
});

describe("state", () => {
  test("it is read at the item's height, and a refusal is the chain's answer", async () => {
    const reads = await (await open({ rpc: (await serve(sparseChain())).url })).readsAt(7);
    const request = { address: alice, denom: "uatom" };
    expect(await reads.query(BALANCE, request)).toEqual({ balance: { denom: "uatom", amount: "7" } });
    await expect(reads.query(BALANCE, { address: bob })).rejects.toMatchObject({ code: 22, codespace: "sdk" });
    expect(await reads.tryQuery(BALANCE, { address: bob })).toBeUndefined();
    await expect(reads.tryQuery(BALANCE, { adress: bob })).rejects.toThrow('cannot have the key "adress"');
    await expect(reads.tryQuery(`${BALANCE}s`)).rejects.toThrow("There is no query");
    await expect(reads.tryQuery("/cosmos.nft.v1beta1.Query/Classes")).rejects.toThrow("unknown query path");
  });

  test("pruned state is never taken for a refusal", async () => {
    const chain = sparseChain();
    const [pruned, archive] = [Object.assign(await serve(chain), { lowestState: 30 }), await serve(chain)];
    const balanceFrom = async (rpc: unknown) =>
      (await (await open({ rpc })).readsAt(7)).tryQuery(BALANCE, { address: alice });
    await expect(balanceFrom(pruned.url)).rejects.toThrow(
      /no endpoint holds block 7: .*failed to load state at height 7/,
    );
    expect(await balanceFrom([pruned.url, archive.url])).toMatchObject({ balance: { amount: "7" } });
  });
});
