import { AddressBook } from "./address-book.js";
import { discover } from "./discover.js";

const logOf = (subscription, srcAddress: string, to: string) => ({
  ...{ subscription, blockNumber: 5, timestamp: 0, transactionIndex: 0, index: 0 },
  payload: { srcAddress, params: { to } },
});

/** The page that has `known`, once it registers a child and a second read gives `extra`. */
async function complete(subscription, known: object[], extra: object[]) {
  const pageOf = (items: object[]) => ({ kind: "page", toBlock: 5, items, blocks: [], sizeBytes: 0 });
  const registered: object[] = [];
  const discovery = {
    source: { read: async () => pageOf(extra) },
    book: new AddressBook({ startBlock: 0, contracts: [{ contract: "Pool", addresses: ["old"] }] }, []),
    subscriptions: [subscription],
    async register(items: object[]) {
      registered.push(...items);
      return [{ contract: "Pool", address: "child", blockNumber: 5 }];
    },
  };
  const reading = { request: { fromBlock: 5, toBlock: 5, finalBlock: 5, selection: [] }, mark: 0 };
  const { page } = await discover(discovery, reading, pageOf(known), new AbortController().signal);
  expect(new Set(registered)).toEqual(new Set(page.items));
  return page.items.map(({ payload }) => `${payload.srcAddress} to ${payload.params.to}`).sort();
}

describe("logs that share a transaction index and a log index", () => {
  test("a child's is kept beside another contract's", async () => {
    const own = { id: 0, contract: "Pool", wildcard: false };
    expect(await complete(own, [logOf(own, "old", "a")], [logOf(own, "child", "a")])).toEqual([
      "child to a",
      "old to a",
    ]);
  });

  test("a filter on addresses, which is read again in full, gives each of them once", async () => {
    const filters = [{ to: { values: [], contractAddresses: true } }];
    const wild = { id: 0, contract: "Pool", wildcard: true, filters };
    const known = [logOf(wild, "dai", "old"), logOf(wild, "usdc", "old")];
    const extra = [logOf(wild, "dai", "child"), logOf(wild, "dai", "old"), logOf(wild, "usdc", "old")];
    expect(await complete(wild, known, extra)).toEqual(["dai to child", "dai to old", "usdc to old"]);
  });
});
