import { connectDatabase } from "../../runtime/store/open-database.js";
import { dropStore } from "../../runtime/store/prepare-store.js";
import { eventually } from "../support/wait.js";
import { describeOnEmbedded, describeOnPostgres } from "./databases.js";
import { ADMIN, failure, type Market, SCHEMA, SCHEMA_NAME, type Served } from "./market.js";
import { CURRENT, OLDER, openSocket, recordStatements, subscribe } from "./sockets.js";

const POOL = `subscription { Account_by_pk(id: "pool") { balance } }`;
const balance = (value: number) => ({ Account_by_pk: { balance: String(value) } });
const setBalance = (value: number) => `update "Account" set balance = ${value} where id = 'pool'`;
const addTransfers = (from: number, to: number) => `insert into "Transfer" (id, from_id, to_id, value, "blockNumber")
  select 't' || n, 'bob', 'alice', n, n from generate_series(${from}, ${to}) n`;

function suite(market: () => Market, more: boolean) {
  let api: Served;
  let reader: ReturnType<typeof connectDatabase>;
  let statements: ReturnType<typeof recordStatements>;
  beforeEach(async () => {
    await market().reset();
    reader = connectDatabase(market().database.connection);
    statements = recordStatements(reader.readPool);
    api = await market().serve({}, undefined, reader);
  });
  afterEach(async () => {
    await market().stopServers();
    await reader.close();
  });

  test("a live query sends its result at first and on each change, and runs only after a commit", async () => {
    const client = await subscribe(api.socketUrl, POOL);
    expect(await client.nextData()).toEqual(balance(7));
    await statements.settled();
    const runs = statements.count('"Account"');
    await statements.settled();
    expect(statements.count('"Account"')).toBe(runs);

    await market().commit(addTransfers(4, 4));
    await eventually(() => expect(statements.count('"Account"')).toBe(runs + 1));
    await market().commit(setBalance(8));
    expect(await client.nextData()).toEqual(balance(8));
  });

  test("a stream sends batches beyond its cursor, in either direction", async () => {
    const stream = (cursor: string) =>
      subscribe(
        api.socketUrl,
        `subscription { rows: Transfer_stream(batch_size: 2, cursor: ${cursor}, where: {value: {_neq: 11}}) { id } }`,
      );
    const batch = async (client) => (await client.nextData()).rows.map(({ id }) => id).join(" ");
    const down = await stream("{initial_value: {value: null}, ordering: DESC}");
    expect([await batch(down), await batch(down)]).toEqual(["t2 t1", "t3"]);
    const up = await stream("{initial_value: {blockNumber: 1}}");
    expect(await batch(up)).toBe("t2 t3");
    await market().commit(addTransfers(9, 12));
    expect([await batch(up), await batch(up)]).toEqual(["t9 t10", "t12"]);
    expect(down.messages).toEqual([]);
  });

  test("while the tables are made anew, requests are told so and subscriptions wait", async () => {
    const kept = await subscribe(api.socketUrl, POOL);
    const lost = await subscribe(api.socketUrl, "subscription { Transfer { id } }");
    await Promise.all([kept.next(), lost.next()]);
    await dropStore(market().database, SCHEMA_NAME);
    expect(await api.ask("{ Account { id } }")).toEqual(
      failure("unexpected", "$", "the indexer's tables are not ready; try again shortly"),
    );
    await statements.settled();
    const smaller = "type Account { id: ID! balance: BigInt! nickname: String }";
    api.setDeployment(await market().reset(smaller, `insert into "Account" values ('pool', 9, 'Pool')`));
    while ((await kept.nextData()).Account_by_pk?.balance !== "9");
    expect(await lost.next()).toMatchObject({
      type: "error",
      payload: [{ message: "field 'Transfer' not found in type: 'subscription_root'" }],
    });
    expect(await api.data("{ Account { nickname } }")).toEqual({ Account: [{ nickname: "Pool" }] });
    api.setDeployment(await market().reset(SCHEMA));
    while ((await kept.nextData()).Account_by_pk?.balance !== "7");
  });

  if (!more) return;

  test("1,000 subscribers to one query cause one execution for each commit", async () => {
    const clients = [];
    for (let i = 0; i < 1000; i++) clients.push(await subscribe(api.socketUrl, POOL + " ".repeat(i % 3)));
    for (const client of clients) expect(await client.nextData()).toEqual(balance(7));
    await statements.settled();
    const before = statements.count('"Account"');
    for (let value = 8; value < 13; value++) {
      await market().commit(setBalance(value));
      for (const client of clients) expect(await client.nextData()).toEqual(balance(value));
    }
    await statements.settled();
    expect(statements.count('"Account"') - before).toBe(5);
  });

  test("it listens for commits, and finds one that nobody announced all the same", async () => {
    const client = await subscribe(api.socketUrl, POOL);
    await client.next();
    await statements.settled();
    expect(statements.count("listen ")).toBe(1);
    await market().database.pool.query(`set local search_path = "${SCHEMA_NAME}"; ${setBalance(8)};
      update sluice_leases set commit_count = commit_count + 1`);
    expect(await client.nextData()).toEqual(balance(8));
  });

  test("another program's write to a shared entity arrives with no commit", async () => {
    const client = await subscribe(api.socketUrl, "subscription { Note { text } }");
    expect(await client.nextData()).toEqual({ Note: [] });
    await statements.settled();
    await market().database.pool.query(`insert into "${SCHEMA_NAME}"."Note" values ('n', 'hello')`);
    expect(await client.nextData()).toEqual({ Note: [{ text: "hello" }] });
  });

  test("it outlives the loss of its connections", async () => {
    const client = await subscribe(api.socketUrl, POOL);
    await client.next();
    await statements.settled();
    await market().commit(`select pg_terminate_backend(pid) from pg_stat_activity
      where datname = current_database() and pid <> pg_backend_pid(); ${setBalance(8)}`);
    while ((await client.nextData())?.Account_by_pk.balance !== "8");
    expect(await api.data(`{ Account_by_pk(id: "pool") { balance } }`)).toEqual(balance(8));
  });

  test("a subscriber that does not read skips states, and holds nobody up", async () => {
    const query = 'subscription { Account_by_pk(id: "pool") { balance name } }';
    const [slow, quick] = [await subscribe(api.socketUrl, query), await subscribe(api.socketUrl, query)];
    await Promise.all([slow.next(), quick.next()]);
    slow.socket.pause();
    const states = 12;
    for (let value = 1; value <= states; value++) {
      await market().commit(`update "Account" set balance = ${value}, name = repeat('x', 6000000) where id = 'pool'`);
      expect((await quick.nextData()).Account_by_pk.balance).toBe(String(value));
    }
    slow.socket.resume();
    let received = 1;
    while ((await slow.nextData()).Account_by_pk.balance !== String(states)) received++;
    expect(received).toBeLessThan(states / 2);
  });

  test("past the limit a subscription is refused, until another ends", async () => {
    const strict = await market().serve({ ENVIO_API_MAX_SUBSCRIPTIONS: "1", ENVIO_API_MAX_BODY_BYTES: "500" });
    const first = await subscribe(strict.socketUrl, POOL);
    await first.next();
    const second = await subscribe(strict.socketUrl, POOL);
    const message = "the server has 1 subscriptions already (ENVIO_API_MAX_SUBSCRIPTIONS)";
    expect(await second.next()).toEqual({
      type: "error",
      id: "1",
      payload: failure("subscription-limit-exceeded", "$", message).errors,
    });
    first.send(" ".repeat(501));
    expect(await first.closed).toBe(1009);
    await eventually(async () => {
      second.start("1", POOL);
      expect(await second.nextData()).toEqual(balance(7));
    });
  });

  describe.each([
    { protocol: CURRENT, result: "next", stop: "complete", keepAlive: "ping", forbidden: 4403, noInit: 4408 },
    { protocol: OLDER, result: "data", stop: "stop", keepAlive: "ka", forbidden: 4400, noInit: 1011 },
  ])("$protocol", ({ protocol, result, stop, keepAlive, forbidden, noInit }) => {
    const COUNT = "{ Account_aggregate { aggregate { count } } }";

    test("answers a query once, with credentials in the payload or on the upgrade", async () => {
      for (const [upgrade, payload] of [[ADMIN], [{}, { headers: { "X-Hasura-Admin-Secret": "testing" } }]]) {
        const client = await openSocket(api.socketUrl, protocol, upgrade);
        expect(await client.init(payload)).toEqual({ type: "connection_ack" });
        client.start('"q"', COUNT);
        const data = { Account_aggregate: { aggregate: { count: 3 } } };
        expect(await client.next()).toEqual({ type: result, id: '"q"', payload: { data } });
        expect(await client.next()).toEqual({ type: "complete", id: '"q"' });
        expect(client.keepAlives[0].type).toBe(keepAlive);
      }
    });

    test("reports an invalid operation, and stops one on request", async () => {
      const client = await openSocket(api.socketUrl, protocol);
      await client.init();
      client.start("1", COUNT);
      const refusal = failure("validation-failed", "$.selectionSet.Account_aggregate", expect.any(String));
      expect(await client.next()).toEqual({
        type: "error",
        id: "1",
        payload: protocol === CURRENT ? refusal.errors : refusal,
      });
      for (const id of ["1", "2"]) client.start(id, POOL);
      await client.next().then(client.next);
      client.send({ type: stop, id: "1" });
      client.send({ type: "ping" });
      expect(await client.next()).toEqual({ type: "pong" });
      await market().commit(setBalance(8));
      expect(await client.next()).toEqual({ type: result, id: "2", payload: { data: balance(8) } });
      await api.close();
      expect([await client.closed, client.messages]).toEqual([1001, []]);
    });

    test("turns away a wrong secret, silence and nonsense", async () => {
      const [wrong, silent, early, garbled] = await Promise.all(
        [1, 2, 3, 4].map(() => openSocket(api.socketUrl, protocol)),
      );
      wrong.send({ type: "connection_init", payload: { headers: { "x-hasura-admin-secret": "wrong" } } });
      early.start("1", POOL);
      garbled.send("{");
      const codes = await Promise.all([wrong, silent, early, garbled].map((client) => client.closed));
      expect(codes).toEqual([forbidden, noInit, ...(protocol === CURRENT ? [4401, 4400] : [noInit, noInit])]);
      for (const { messages } of [wrong, early, garbled]) {
        expect(messages.map(({ type }) => type)).toEqual(protocol === CURRENT ? [] : ["connection_error"]);
      }
    });
  });
}

describeOnPostgres("subscriptions", (market) => suite(market, true));
describeOnEmbedded("subscriptions", (market) => suite(market, false));
