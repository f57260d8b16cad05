import * as stellar from "../../../scenarios/stellar/support.js";
import { type Handler, sourceOn, tamper } from "./source.fixture.js";

const { alice, bob, carol, token, other, payment, transfer, contract, PASSPHRASE } = stellar;

const chain = stellar.busyChain(60);
const CLASSIC: Handler[] = [["onLedger"], ["onTransaction", { success: "any" }], ["onOperation"], ["onEffect"]];
const ALL: Handler[] = [...CLASSIC, ["onEvent"]];
const TOKEN: Handler[] = [["onEvent", { contract: "Token", topics: ["transfer"] }]];
const contracts = { Token: [token] };

const clean = (handlers: Handler[]) => sourceOn(chain, { contracts }).items(handlers);

test("a ledger's items come in the documented order, each linked to its operation, transaction and ledger", async () => {
  const small = stellar.createChain({ passphrase: PASSPHRASE, first: 5 });
  small.close([
    { source: alice, operations: [payment(alice, bob, 1n), payment(bob, alice, 2n)] },
    { source: bob, operations: [transfer(token, bob, alice, 3n)], refund: 40n },
  ]);
  const items = await sourceOn(small).items(ALL);
  expect(items.map(({ payload, subscription }) => payload.stage ?? payload.type ?? subscription.trigger.name)).toEqual(
    `stellar.ledger before_ledger before_ledger
    stellar.transaction payment account_credited account_debited payment account_credited account_debited
    stellar.transaction invoke_host_function operation after_ledger`.split(/\s+/),
  );
  const [ledger, , , , , , , second, credit, , , called, event, refund] = items.map(({ payload }) => payload);
  expect(credit).toMatchObject({ id: "0000000021474840578-0000000001", account: alice, amount: 2n, operation: second });
  expect(event).toMatchObject({
    id: "0000000021474844672-0000000000",
    operation: called,
    transaction: { source: bob },
  });
  expect(event.ledger).toEqual({ sequence: 5, timestamp: ledger.timestamp });
  expect(refund).toMatchObject({ operation: undefined, token: { kind: "fee", amount: -40n, asset: "native" } });
});

describe("filters", () => {
  const everything = async (method: string, options = {}) => sourceOn(chain).payloads([method, options]);

  test("failed transactions come only when asked for", async () => {
    const [ok, failed, any] = await Promise.all(
      [undefined, false, "any"].map((success) => everything("onOperation", { success, type: "payment" })),
    );
    expect(new Set(ok.map(({ result }) => result))).toEqual(new Set(["paymentSuccess"]));
    expect(new Set(failed.map(({ result }) => result))).toEqual(new Set(["paymentUnderfunded"]));
    expect(failed.some(({ transaction }) => transaction.innerHash !== undefined)).toBe(true);
    expect(any).toHaveLength(ok.length + failed.length);
  });

  test.each([
    ["onOperation", { account: bob }, (one) => [one.source, one.to].includes(bob)],
    [
      "onTransaction",
      { account: carol },
      (one) => JSON.stringify([one.source, one.feeAccount, one.operations.map(({ to }) => to)]).includes(carol),
    ],
    [
      "onEffect",
      { type: "account_debited", account: [alice, bob] },
      (one) => one.type === "account_debited" && one.account !== carol,
    ],
    [
      "onEvent",
      { topics: ["transfer", null, [bob, carol]] },
      ({ topics }) => topics[0] === "transfer" && topics[2] !== alice,
    ],
    ["onEvent", { topics: ["fee", carol] }, ({ topics }) => topics[0] === "fee" && topics[1] === carol],
    ["onLedger", { interval: 25 }, ({ sequence }) => sequence % 25 === 0],
    [
      "onLedger",
      { startBlock: chain.ledgers[0].sequence + 3, interval: 7, endBlock: chain.ledgers[0].sequence + 17 },
      ({ sequence }) => [3, 10, 17].includes(sequence - chain.ledgers[0].sequence),
    ],
  ])("%s %j", async (method, options, isWanted) => {
    const all = await everything(method);
    const wanted = all.filter(isWanted);
    expect(wanted.length).toBeGreaterThan(0);
    expect(wanted.length).toBeLessThan(all.length);
    expect(await everything(method, options)).toEqual(wanted);
  });

  test("a G address includes its muxed accounts, and an M address is only itself", async () => {
    const [first, second] = ["1", "18446744073709551615"].map((id) => stellar.muxed(bob, id));
    const small = stellar.createChain({ passphrase: PASSPHRASE, first: 5 });
    small.close([{ source: alice, operations: [first, second, bob].map((to) => payment(alice, to, 1n)) }]);
    expect(await sourceOn(small).payloads(["onOperation", { account: bob }])).toHaveLength(3);
    const toMuxed = { address: second, id: 2n ** 64n - 1n };
    expect(
      await sourceOn(small).payloads(["onOperation", { account: second }], ["onEffect", { account: second }]),
    ).toMatchObject([
      { to: bob, toMuxed },
      { account: bob, accountMuxed: toMuxed },
    ]);
  });

  test.each([
    ["onOperation", { type: "pay" }, /"type" must be a known type, not 'pay'/],
    ["onEffect", { account: `${alice.slice(0, -1)}A` }, /has the right checksum/],
    ["onEffect", { account: `S${alice.slice(1)}` }, /not 'S…'/],
    ["onEvent", { contract: "Tokn" }, /no Stellar contract 'Tokn'/],
    ["onEvent", { contract: "Token", event: "Transfer" }, /has a "spec"/],
    ["onEvent", { topics: [1.5] }, /A topic must be/],
    ["onLedger", { interval: 0 }, /from 1 up/],
  ])("%s refuses %j", (method, options, message) => {
    expect(() => sourceOn(chain, { contracts }).select([[method, options]])).toThrow(message);
  });
});

describe("requests", () => {
  test("a search reads single transactions, asks no Horizon, and gives what whole ledgers do", async () => {
    const searched = sourceOn(chain, { contracts });
    const whole = (await clean([...TOKEN, ["onLedger"]])).filter(({ subscription }) => subscription.id === 0);
    expect(await searched.items(TOKEN)).toEqual(whole);
    expect(searched.requests()).toEqual({
      ...{ getNetwork: 1, getLatestLedger: 1, getEvents: 1, getLedgers: 2 },
      getTransaction: whole.filter(({ blockNumber }) => blockNumber < 159).length,
    });
  });

  test.each([31, 201])("a contract with %i addresses stays within the limits on filters", async (count) => {
    const many = { Token: [...Array.from({ length: count - 1 }, (_, i) => contract(`idle ${i}`)), token] };
    expect(await sourceOn(chain, { contracts: many }).items(TOKEN)).toEqual(await clean(TOKEN));
  });

  test("Horizon alone gives what RPC does, in pages that run across ledgers", async () => {
    const horizonOnly = sourceOn(chain, { rpc: 0 });
    expect(await horizonOnly.items(CLASSIC)).toEqual(await clean(CLASSIC));
    expect(horizonOnly.exchanges.length).toBeLessThan(15);
  });

  test("an account's effects come from its own feed, which may not exist yet", async () => {
    const followed = sourceOn(chain);
    await followed.items([["onEffect", { account: [bob, stellar.account("new")] }]]);
    expect(followed.requests()).toMatchObject({ "GET /accounts/:account/effects": expect.any(Number) });
    expect(followed.requests()["GET /effects"]).toBeUndefined();
  });

  test("events from before protocol 23 are found on a server that knows no open pattern", async () => {
    const old = sourceOn(stellar.busyChain(60, { protocol: 22 }), { contracts });
    old.rpc.limits.protocol = 22;
    expect(await old.items(TOKEN)).toEqual(await clean(TOKEN));
  });
});

describe("the same items come through", () => {
  test.each([{ scan: 4 }, { events: 1 }, { ledgers: 2, events: 3, scan: 7 }])(
    "short and empty pages: %j",
    async (limits) => {
      for (const handlers of [TOKEN, [["onEvent"]] as Handler[], ALL]) {
        const limited = sourceOn(chain, { contracts });
        Object.assign(limited.rpc.limits, limits);
        expect(await limited.items(handlers)).toEqual(await clean(handlers));
      }
    },
  );

  test.each([
    ["RPC and Horizon", 1, ALL],
    ["RPC's search", 1, TOKEN],
    ["Horizon alone", 0, CLASSIC],
  ])("a balancer whose every other answer is from a node that lags: %s", async (_name, rpc, handlers) => {
    const lagging = sourceOn(chain, { rpc, contracts });
    for (const service of [...lagging.rpcs, lagging.horizon]) {
      tamper(service, (_answer, _request, count) => void (service.limits.latest = count % 2 ? Infinity : 121));
    }
    expect(await lagging.items(handlers)).toEqual(await clean(handlers));
  });

  test("a rate limit, whose wait is kept", async () => {
    const limited = sourceOn(chain, { rpc: 0 });
    Object.assign(limited.horizon.limits, { burst: 2, refillMs: 30_000 });
    expect(await limited.items(CLASSIC)).toEqual(await clean(CLASSIC));
    const refusals = limited.exchanges.filter(({ sentAt, waitUntil }) => waitUntil > sentAt + 20);
    expect(refusals.length).toBeGreaterThan(0);
    const isEarly = ({ sentAt }) => refusals.some((one) => sentAt > one.sentAt + 20 && sentAt < one.waitUntil);
    expect(limited.exchanges.filter(isEarly)).toEqual([]);
  });

  test("gateway errors and ledgers that are cut off", async () => {
    const flaky = sourceOn(chain);
    tamper(flaky.horizon, (_answer, _request, count) => (count % 2 ? { status: 503, body: {} } : undefined));
    tamper(flaky.rpc, ({ body }, _request, count) => {
      const [first] = body.result.ledgers ?? [];
      if (first && count % 2) first.metadataXdr = first.metadataXdr.slice(0, -16);
    });
    expect(await flaky.items(ALL)).toEqual(await clean(ALL));
  });

  test("a first endpoint that is down, and one that is pruned", async () => {
    const two = sourceOn(chain, { rpc: 2, horizon: 2 });
    tamper(two.rpc, () => ({ status: 502, body: {} }));
    two.horizon.limits.oldest = 150;
    expect(await two.items(ALL)).toEqual(await clean(ALL));
  });

  test("history that RPC has dropped: from Horizon, or from its data lake", async () => {
    const [withHorizon, withLake] = [sourceOn(chain), sourceOn(chain, { contracts })];
    withHorizon.rpc.limits.oldest = 130;
    Object.assign(withLake.rpc.limits, { oldest: 130, hasDataLake: true });
    expect(await withHorizon.items(CLASSIC)).toEqual(await clean(CLASSIC));
    expect(await withLake.items(TOKEN)).toEqual(await clean(TOKEN));
  });
});

test("a page ends where the slower service does, and the head then waits for it", async () => {
  const { source, horizon, rpc, clock, signal, select } = sourceOn(chain);
  [rpc.limits.latest, horizon.limits.latest] = [110, 101];
  const head = await clock.run(source.connect(signal));
  const read = (fromBlock: number) =>
    source.read({ fromBlock, toBlock: 110, finalBlock: 110, selection: select(ALL) }, signal);
  expect(await clock.run(read(100))).toMatchObject({ toBlock: 101 });
  const waiting = read(102);
  await clock.advance(20_000);
  expect(source.status().waitingFor).toBe("horizon.test:1 has not reached ledger 102.");
  [rpc.limits.latest, horizon.limits.latest] = [140, 120];
  expect(await clock.run(waiting)).toMatchObject({ toBlock: 110 });
  expect(await clock.run(source.nextHead(head, signal))).toMatchObject({ number: 120, hash: chain.ledgers[20].hash });
});

describe("what trying again cannot mend is a clear error", () => {
  test.each([
    ["RPC", "rpc", TOKEN],
    ["Horizon", "horizon", CLASSIC],
  ])("a start before what %s keeps", async (name, key, handlers) => {
    const pruned = sourceOn(chain, { contracts });
    pruned[key].limits.oldest = 130;
    await expect(pruned.items(handlers)).rejects.toThrow(
      `Chain 7: ledger 100 is older than what ${name} keeps, which starts at ledger 130.`,
    );
  });

  test("a start at ledger 0, which no search takes", async () => {
    await expect(sourceOn(chain, { contracts }).items(TOKEN, 0)).rejects.toThrow(
      "ledger 0 is older than what RPC keeps",
    );
  });

  test("a service that a handler needs and the config lacks", async () => {
    await expect(sourceOn(chain, { rpc: 0 }).items([["onEvent"]])).rejects.toThrow("only RPC has, and no RPC URL");
    await expect(sourceOn(chain, { horizon: 0 }).items([["onEffect"]])).rejects.toThrow("no Horizon URL");
  });

  test.each([0, 1])("another network", async (rpc) => {
    await expect(sourceOn(chain, { rpc, passphrase: "Mine" }).items(CLASSIC)).rejects.toThrow(
      `serves the network "${PASSPHRASE}", not "Mine"`,
    );
  });

  test("a protocol that the SDK does not know", async () => {
    const small = stellar.createChain({ passphrase: PASSPHRASE, first: 5 });
    small.close([{ source: alice, operations: [transfer(other, alice, bob, 1n)] }]);
    small.ledgers[0].transactions[0].meta.writeInt32BE(9);
    await expect(sourceOn(small).items(ALL)).rejects.toMatchObject({
      message: "Chain 7: the installed @stellar/stellar-sdk cannot read ledger 5: TransactionMeta has no case 9.",
      hint: expect.stringContaining("npm install"),
    });
  });
});
