import { alice, bob, busyChain, factorySpec, other, sdk, token } from "../../../scenarios/stellar/support.js";
import { type Handler, sourceOn } from "../../sources/stellar/source.fixture.js";
import { readSpec } from "../../sources/stellar/spec/read-spec.js";
import { itemsOf } from "../simulated-source.js";
import { simulate } from "./simulate.js";

const { configured, select } = sourceOn(busyChain(1), {
  contracts: { Factory: [token], Pool: [] },
  specs: { Factory: readSpec(factorySpec(), "spec", sdk.xdr) },
});

const payloads = (entries: object[], ...handlers: Handler[]) =>
  itemsOf(simulate(entries, { chain: configured, firstBlock: 3 }), select(handlers)).map(({ payload }) => payload);

test("an entry is its most specific part, in the ledger of the one before", () => {
  const operation = { type: "payment", from: alice, to: bob, asset: "native", amount: 1n };
  const entries = [
    { ledger: {} },
    { ledger: { sequence: 9, timestamp: 50 }, transaction: { source: bob } },
    { operation, transaction: { hash: "ab" } },
    { operation, effect: { type: "account_credited", account: bob, asset: "native", amount: 1n } },
    { operation, transaction: { success: false } },
  ];
  const ledger = { sequence: 9, timestamp: 50 };
  expect(
    payloads(entries, ["onLedger"], ["onTransaction"], ["onOperation", { account: bob }], ["onEffect"]),
  ).toMatchObject([
    { sequence: 3 },
    { source: bob, feeAccount: bob, ledger },
    { ...operation, source: alice, transaction: { hash: "ab" }, ledger },
    { type: "account_credited", operation, ledger },
  ]);
});

test("an event of a spec gets its topics from its parameters, and filters apply", () => {
  const created = (owner: string) => ({
    event: { contract: "Factory", name: "Created", params: { owner, pool: other } },
  });
  const entries = [created(alice), created(bob), { event: { contract: "Pool", topics: ["swap"], value: 7n } }];
  expect(
    payloads(entries, ["onEvent", { contract: "Factory", event: "Created", where: { owner: bob } }]),
  ).toMatchObject([{ contractId: token, topics: ["created", bob], value: { pool: other }, params: { owner: bob } }]);
  expect(payloads(entries, ["onEvent", { contract: "Pool" }])).toMatchObject([{ value: 7n }]);
  expect(payloads(entries, ["onEvent", { topics: ["created"] }])).toHaveLength(2);
});

test.each([
  [{}, "needs one of: event, effect"],
  [{ operation: { type: "pay" } }, "must be a known type"],
  [{ transaction: { sorce: alice } }, 'cannot have the key "sorce"'],
  [{ event: { contract: "Factory", name: "Made" } }, "has no event 'Made'"],
])("%j is refused", (entry, message) => {
  expect(() => payloads([entry])).toThrow(message);
});
