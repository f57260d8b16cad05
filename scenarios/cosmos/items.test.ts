import { MsgSend } from "cosmjs-types/cosmos/bank/v1beta1/tx";
import fc from "fast-check";
import { api } from "../../runtime/dialects/v3/ecosystems/cosmos/api.js";
import { codecsOf } from "../../runtime/sources/cosmos/protobuf/codecs.js";
import { decodeTransaction } from "../../runtime/sources/cosmos/transaction.js";
import * as cosmos from "../support/cosmos.js";
import { removeFolders } from "../support/folders.js";
import { call, closeAll, contractAddress, open, placeOf, serve } from "./source.fixture.js";

const { ACCOUNTS, COSMOS_CHAIN_ID, delegate, event, exec, send, signed, syntheticChain, VALIDATORS } = cosmos;
const [alice, bob, carol] = ACCOUNTS;
const [SEND, DELEGATE] = [MsgSend.typeUrl, "/cosmos.staking.v1beta1.MsgDelegate"];
const EVERYTHING: [string, object][] = [
  ["onEvent", {}],
  ["onMessage", {}],
  ["onTransaction", { success: "any" }],
  ["onBlock", {}],
];

afterEach(closeAll);
afterAll(removeFolders);

async function openBlocks(blocks: object[], own = {}, version?: string) {
  const chain = syntheticChain({ chainId: COSMOS_CHAIN_ID, version });
  for (const block of blocks) chain.add(block);
  return open({ rpc: (await serve(chain)).url, ...own });
}

test.each(["0.34.29", "0.37.15", "0.38.17", "1.0.1"])(
  "CometBFT %s gives the one order and the same links",
  async (version) => {
    const emitting = (one: object, ...events: object[]) => ({ ...one, events });
    // A contract's attribute that is named like the SDK's own, and an action that opens no message of the transaction.
    const first = emitting(
      send(alice, bob, 1),
      event("a", { note: "Zoë", msg_index: 1 }),
      event("message", { action: "x" }),
    );
    const nested = exec(carol, [
      emitting(send(alice, bob, 2), event("b", { k: "" })),
      exec(bob, [delegate(alice, VALIDATORS[0], 3)]),
    ]);
    const transactions = [
      { messages: [first, nested], events: [event("fee", { k: 1 })], laterEvents: [event("refund", { k: 1 })] },
      { messages: [send(alice, bob, 4)], events: [event("fee", { k: 1 })], code: 5 },
    ];
    const own = { begin: [event("mint", { amount: 1 })], end: [event("complete_unbonding", { amount: 1 })] };
    const items = await (await openBlocks([{ transactions, ...own }], {}, version)).seen(...EVERYTHING);
    const lines = items.map(({ block, transaction, message, event }) => {
      if (event) return `${event.type} of ${event.message?.path ?? event.phase}`;
      return block
        ? "block"
        : transaction
          ? `tx ${transaction.success}`
          : `${message.typeUrl.split(".Msg")[1]} ${message.path}`;
    });
    expect(lines).toEqual([
      ...["block", "mint of begin", "tx true", "fee of transaction"],
      ...["Send 0", "message of 0", "a of 0", "message of 0"],
      ...["Exec 1", "message of 1", "Send 1,0", "b of 1,0", "Exec 1,1", "Delegate 1,1,0", "delegate of 1,1,0"],
      ...["refund of transaction", "tx false", "fee of transaction", "complete_unbonding of end"],
    ]);
    expect(items[6].event.params.note).toBe("Zoë");
    expect(items[8].message.events.map(({ type }) => type)).toEqual(["message", "b", "delegate"]);
    expect(items[13].message).toMatchObject({ grantee: bob, value: { amount: { amount: "3" } }, block: { number: 1 } });
  },
);

describe("filters", () => {
  const [pair, other] = [contractAddress(1), contractAddress(2)];
  const transactions = [
    signed(alice, [send(alice, bob, 1)]),
    signed(bob, [exec(bob, [send(alice.toUpperCase(), carol, 2)])]),
    { ...signed(bob, [send(bob, carol, 3)]), code: 5 },
    signed(carol, [delegate(carol, VALIDATORS[0], 4)]),
    { messages: [call(pair, { swap: {} })] },
    { messages: [call(pair.toUpperCase(), '"claim"')] },
    {
      messages: [
        call(other, { swap: {} }, [
          event("wasm", [
            ["_contract_address", other],
            ["to", alice],
            ["to", bob],
          ]),
        ]),
      ],
    },
  ];

  test("each selects what it says", async () => {
    const { seen } = await openBlocks([{ transactions }], { contracts: [{ name: "Pair", address: pair }] });
    const cases: [string, object, number[]][] = [
      ["onMessage", { type: SEND }, [0, 1]],
      ["onMessage", { type: SEND, success: false }, [2]],
      ["onMessage", { type: [SEND, DELEGATE], success: "any" }, [0, 1, 2, 3]],
      ["onMessage", { type: SEND, where: { fromAddress: alice } }, [0, 1]],
      ["onMessage", { type: SEND, where: { fromAddress: alice, toAddress: [carol, alice] } }, [1]],
      ["onMessage", { type: SEND, where: { amount: { denom: "uatom", amount: 2n } } }, [1]],
      ["onMessage", { type: SEND, where: { toAddress: [] } }, []],
      ["onMessage", { contract: "Pair" }, [4, 5]],
      ["onMessage", { method: "swap" }, [4, 6]],
      ["onMessage", { contract: "Pair", method: ["claim"] }, [5]],
      ["onTransaction", { messageType: SEND }, [0, 1]],
      ["onTransaction", { messageType: SEND, success: "any" }, [0, 1, 2]],
      ["onTransaction", { success: false }, [2]],
      ["onTransaction", { startBlock: 2 }, []],
      ["onEvent", { type: "transfer", where: { sender: bob } }, [1, 2]],
      ["onEvent", { type: "transfer", where: { sender: bob }, success: true }, [1]],
      ["onEvent", { type: "transfer", messageType: SEND }, [0, 1]],
      ["onEvent", { type: "wasm", contract: "Pair" }, [4, 5]],
      ["onEvent", { where: { to: bob } }, [6]],
    ];
    for (const [method, options, expected] of cases) {
      const items = await seen([method, options]);
      const places = items.map(
        ({ transaction, message, event }) => (transaction ?? (message ?? event).transaction).index,
      );
      expect([method, options, places]).toEqual([method, options, expected]);
    }
  });

  test("a block handler counts from its start, or else from the chain's", async () => {
    const { seen } = await openBlocks(Array(12).fill({}), { start_block: 2 });
    const numbers = async (options) => (await seen(["onBlock", options])).map(({ block }) => block.number);
    expect(await numbers({ interval: 5 })).toEqual([2, 7, 12]);
    expect(await numbers({ startBlock: 3, interval: 4, endBlock: 7 })).toEqual([3, 7]);
  });

  test("a slip is refused, and not left to match nothing", () => {
    const place = placeOf({ contracts: [{ name: "Pair" }] });
    const cases: [string, object, string][] = [
      ["onMessage", { type: `${SEND}s` }, "There is no message '/cosmos.bank.v1beta1.MsgSends'."],
      ["onMessage", { type: SEND.slice(1) }, "is not a type URL"],
      ["onMessage", { type: SEND, where: { from_address: alice } }, 'cannot have the key "from_address"'],
      [
        "onMessage",
        { type: SEND, where: { toAddress: undefined } },
        '"where.toAddress" cannot be compared with undefined',
      ],
      ["onMessage", { type: SEND, method: "swap" }, '"type" cannot be another'],
      ["onMessage", { contract: pair }, "No Cosmos chain has a contract"],
      ["onEvent", { type: [] }, '"type" must be a text or a list of at least one'],
      ["onEvent", { where: { amount: { denom: "uatom" } } }, '"where.amount" cannot be compared'],
      ["onTransaction", { success: "yes" }, '"success" must be true, false or "any"'],
      ["onBlock", { interval: 0 }, '"interval" must be a whole number from 1 up'],
    ];
    for (const [method, options, cause] of cases)
      expect(() => api.methods[method]!.subscribe(options, place)).toThrow(cause);
  });
});

describe("what cannot be decoded", () => {
  test("it arrives raw and marked, and a typed handler is told of it by a warning", async () => {
    const packed = (typeUrl: string, ...bytes: number[]) => ({ typeUrl, value: Uint8Array.from(bytes), events: [] });
    const transactions = [
      { bytes: Buffer.from('{"vote":"extension"}'), events: [event("oracle", { price: 1 })] },
      { messages: [packed("/own.v1.MsgMint", 8, 1), packed(SEND, 10, 99), send(alice, bob, 1)] },
    ];
    const { seen, warnings, source } = await openBlocks([{ transactions }]);
    const [{ event: oracle }] = await seen(["onEvent", { type: "oracle" }]);
    expect(oracle.transaction).toMatchObject({
      isDecoded: false,
      raw: new Uint8Array(transactions[0]!.bytes!),
      messages: [],
    });
    expect(
      (await seen(["onMessage", {}])).map(({ message }) => [message.isDecoded, message.raw, message.problem]),
    ).toEqual([
      [false, Uint8Array.of(8, 1), "no .proto defines its type"],
      [false, Uint8Array.of(10, 99), "premature EOF"],
      [true, undefined, undefined],
    ]);
    expect(await seen(["onMessage", { type: ["/own.v1.MsgMint", SEND], raw: true }])).toHaveLength(3);
    expect(warnings).toEqual([]);
    expect(await seen(["onMessage", { type: SEND }])).toHaveLength(1);
    expect(warnings).toEqual([expect.stringContaining(`a ${SEND} in block 1 does not fit its type`)]);
    expect(source.status().undecodable).toBe(1);
  });

  test("nesting without end stops at a limit, and a contract's numbers stay exact", async () => {
    const deep = Array.from({ length: 40 }).reduce((inner) => exec(bob, [inner]), send(alice, bob, 1));
    const calls = [`${"[".repeat(50_000)}${"]".repeat(50_000)}`, "{", '{"bid":[18446744073709551615,7,0.5,"[1"]}'];
    const { seen } = await openBlocks([
      { transactions: [{ messages: [deep, ...calls.map((json) => call(alice, json))] }] },
    ]);
    const messages = (await seen(["onMessage", {}])).map(({ message }) => message);
    expect(messages[32]).toMatchObject({ isDecoded: false, problem: "it is inside 32 others" });
    expect(messages.slice(33).map(({ wasm }) => [wasm.method, wasm.args])).toEqual([
      [undefined, undefined],
      [undefined, undefined],
      ["bid", ["18446744073709551615", 7, 0.5, "[1"]],
    ]);
  });

  test("no damage to a transaction's bytes is fatal", () => {
    const codecs = codecsOf(placeOf().chain);
    const chain = syntheticChain({ chainId: COSMOS_CHAIN_ID });
    chain.add({ transactions: [signed(alice, [exec(bob, [send(alice, bob, 1), call(alice, { swap: {} })])])] });
    const whole = Buffer.from(chain.blocks[0].block.block.data.txs[0], "base64");
    const damage = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const isMarked = (changes: [number, number][], ending: string) => {
      const bytes = Buffer.concat([whole, Buffer.from(ending)]);
      for (const [at, byte] of changes) bytes[at] = byte;
      const { isDecoded, messages } = decodeTransaction(bytes.toString("base64"), codecs);
      return isDecoded === messages.length > 0;
    };
    fc.assert(fc.property(damage, fc.constantFrom("", "\x1a\x04BLOB"), isMarked), { seed: 1, numRuns: 500 });
  });
});

test("attribute_encoding overrides what is detected", async () => {
  const blocks = [{ begin: [event("odd", { YW1vdW50: "MQ==" })] }];
  const paramsWith = async (own: object) =>
    (await (await openBlocks(blocks, own, "0.37.15")).seen(["onEvent", {}]))[0].event.params;
  expect(await paramsWith({})).toEqual({ amount: "1" });
  expect(await paramsWith({ attribute_encoding: "text" })).toEqual({ YW1vdW50: "MQ==" });
});
