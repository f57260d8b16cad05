import { describe, expect, test } from "@jest/globals";
import { keccak256, toEventSelector, toHex } from "viem";
import type { Selected } from "../source.js";
import { address, FakeChain, type FakeLog, FakeNode, TOKEN, TRANSFER, transfer, word } from "./fake-node.fixture.js";
import { eventOf, openSource, payloadsOf, select, TRANSFER_EVENT } from "./source.fixture.js";

const OTHER = address(0x2000);
const oneOf = (...values: unknown[]) => ({ values, contractAddresses: false });
const logOf = (signature: string, topics: string[] = [], data = "0x", from = TOKEN): FakeLog => ({
  address: from,
  topics: [toEventSelector(signature), ...topics],
  data,
});

/** Puts each log in a block of its own, from 0. The result must be the same from a node that ignores filters. */
async function index(logs: FakeLog[], ...given: Selected[]) {
  const selection = given.map(({ subscription, addresses }, id) => ({
    subscription: { ...subscription, id },
    addresses,
  }));
  const chain = new FakeChain(logs.length, (number) => [logs[number]!]);
  const [node, careless] = [new FakeNode(chain), new FakeNode(chain)];
  careless.onCall = (call, honest) => {
    if (call.method === "eth_getLogs") Object.assign(call.params[0], { address: undefined, topics: [] });
    return honest();
  };
  const opened = await openSource(node);
  const { items } = await opened.sync({ selection });
  expect((await (await openSource(careless)).sync({ selection })).items).toEqual(items);
  const params = payloadsOf(items).map((payload) => payload.params);
  return { ...opened, node, items, params, blocks: items.map((item) => item.blockNumber) };
}

describe("decoding", () => {
  test("matches on the number of topics too, and a mismatch is no error", async () => {
    const nft = { address: TOKEN, topics: [TRANSFER, word(1), word(2), word(7)], data: "0x" };
    const early = { address: TOKEN, topics: [TRANSFER], data: word(1) + word(2).slice(2) + word(3).slice(2) };
    const { items, source } = await index(
      [transfer(5), nft, early],
      select(),
      select("Transfer(address indexed from, address indexed to, uint256 indexed id)"),
    );
    expect(items.map((item) => [item.blockNumber, item.subscription.id])).toEqual([
      [0, 0],
      [1, 1],
    ]);
    expect(source.status().undecodable).toBe(0);
  });

  test("goes by the emitting contract's own positions and names", async () => {
    const { params } = await index(
      [TOKEN, OTHER].map((from) => logOf("E(uint256,uint256)", [word(1)], word(2), from)),
      select("E(uint indexed a, uint b)", [TOKEN]),
      select("E(uint x, uint indexed y)", [OTHER]),
    );
    expect(params).toEqual([
      { a: 1n, b: 2n },
      { x: 2n, y: 1n },
    ]);
  });

  test("takes the topic from the name on the chain, not from an alias", async () => {
    const { items } = await index(
      [logOf("Approval(uint8)", [], word(1)), logOf("Approval(bool)", [], word(1))],
      select("Approval(uint8 a)"),
      select(eventOf("Approval(bool a)", { name: "ApprovalV2" })),
    );
    expect(payloadsOf(items).map(({ eventName, params }) => [eventName, params.a])).toEqual([
      ["Approval", 1n],
      ["ApprovalV2", true],
    ]);
  });

  test("covers events with no parameters, unnamed ones, and anonymous events", async () => {
    const { params } = await index(
      [
        logOf("Paused()"),
        logOf("E(uint256,uint256)", [], word(1) + word(2).slice(2)),
        { address: OTHER, topics: [], data: word(3) },
        { address: OTHER, topics: [word(4), word(5)], data: "0x" },
      ],
      select("Paused()"),
      select("E(uint256, uint256)"),
      ...["A(uint a)", "B(uint indexed b, uint indexed c)"].map((text) =>
        select(eventOf({ ...eventOf(text).abi, anonymous: true }), [OTHER]),
      ),
    );
    expect(params).toEqual([{}, { _0: 1n, _1: 2n }, { a: 3n }, { b: 4n, c: 5n }]);
  });

  test("skips, counts and logs malformed data", async () => {
    const { blocks, source, lines } = await index([transfer(0), { ...transfer(1), data: "0x" }, transfer(2)], select());
    expect(blocks).toEqual([0, 2]);
    expect(source.status().undecodable).toBe(1);
    expect(lines.warn).toEqual([
      `Chain 1: skipped a log that does not fit Token.Transfer (block 1, log 0, from ${TOKEN}): the data is too short.`,
    ]);
  });
});

describe("selecting", () => {
  const four = [TOKEN, OTHER, TOKEN, OTHER].map((token, i) =>
    transfer(i, { token, from: address(i), to: address(9 - i) }),
  );

  test("starts an address, and a subscription, at its own block", async () => {
    expect((await index(four, select(TRANSFER_EVENT, { [TOKEN]: 0, [OTHER]: 3 }))).blocks).toEqual([0, 2, 3]);
    expect((await index(four, select(TRANSFER_EVENT, [TOKEN, OTHER], { fromBlock: 2 }))).blocks).toEqual([2, 3]);
  });

  test("gives a log once to each subscription that matches it", async () => {
    const { items } = await index(four.slice(0, 2), select(TRANSFER_EVENT, [], { wildcard: true }), select());
    expect(items.map((item) => `${item.blockNumber}:${item.subscription.id}`)).toEqual(["0:0", "0:1", "1:0"]);
  });

  test.each([
    ["no address", select(TRANSFER_EVENT, [])],
    ["an empty list of filters", select(TRANSFER_EVENT, [TOKEN], { filters: [] })],
    ["an empty list of values", select(TRANSFER_EVENT, [TOKEN], { filters: [{ to: oneOf() }] })],
  ])("asks for no logs with %s", async (_name, selected) => {
    const { items, node } = await index(four, selected);
    expect([items, node.paramsOf("eth_getLogs")]).toEqual([[], []]);
  });

  test("sends topic filters to the node, and gives a log that meets two of them once", async () => {
    const filters = [{ from: oneOf(address(1), address(2)) }, { to: oneOf(address(7), address(6)) }];
    const { blocks, node } = await index(four, select(TRANSFER_EVENT, [], { wildcard: true, filters }));
    expect(blocks).toEqual([1, 2, 3]);
    expect(node.paramsOf("eth_getLogs")).toContainEqual(
      expect.objectContaining({ topics: [[TRANSFER], null, [word(7), word(6)]] }),
    );
  });

  test("filters by the addresses that the contract has by then", async () => {
    const filters = [{ from: { values: [address(0)], contractAddresses: true } }];
    const selected = select(TRANSFER_EVENT, { [address(1)]: 2, [address(2)]: 2 }, { wildcard: true, filters });
    expect((await index(four, selected)).blocks).toEqual([0, 2]);
  });

  test.each([
    ["int16", -2, word(2n ** 256n - 2n)],
    ["uint256", 10n ** 30n, word(10n ** 30n)],
    ["bool", true, word(1)],
    ["bytes2", "0xABcd", "0xabcd".padEnd(66, "0")],
    ["string", "key", keccak256(toHex("key"))],
    ["string", keccak256(toHex("key")), keccak256(toHex("key"))],
    ["bytes", "0x01", keccak256("0x01")],
    ["uint8[]", word(77), word(77)],
  ])("filters an indexed %s by %s", async (type, value, topic) => {
    const logs = [word(0), topic].map((one) => logOf(`E(${type})`, [one]));
    const { blocks } = await index(logs, select(`E(${type} indexed a)`, [TOKEN], { filters: [{ a: oneOf(value) }] }));
    expect(blocks).toEqual([1]);
  });

  test.each([
    [{ value: oneOf(1n) }, 'Token.Transfer is filtered by "value", which is not one of its indexed parameters.'],
    [{ to: oneOf("0x12") }, 'Token.Transfer is filtered by "to" with 0x12, which is not a valid address.'],
  ])("refuses a filter that nothing could match (%#)", async (filter, message) => {
    await expect(index(four, select(TRANSFER_EVENT, [TOKEN], { filters: [filter] }))).rejects.toThrow(message);
  });

  test("keeps contracts apart when they share a filter", async () => {
    const kinds = [0, 1, 2, 3, 4, 5];
    const logs = kinds.flatMap((i) => [i, (i + 1) % 6].map((event) => logOf(`E${event}()`, [], "0x", address(i))));
    const { blocks, node } = await index(logs, ...kinds.map((i) => select(`E${i}()`, [address(i)])));
    expect(blocks).toEqual([0, 2, 4, 6, 8, 10]);
    expect(node.paramsOf("eth_getLogs")[0].address).toHaveLength(6);
  });
});
