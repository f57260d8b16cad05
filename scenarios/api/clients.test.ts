import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { cacheExchange, Client, fetchExchange, subscriptionExchange } from "@urql/core";
import { GraphQLClient } from "graphql-request";
import { createClient } from "graphql-ws";
import { SubscriptionClient } from "subscriptions-transport-ws";
import ts from "typescript";
import WebSocket from "ws";
import { tempFolder } from "../support/folders.js";
import { eventually } from "../support/wait.js";
import { describeOnPostgres } from "./databases.js";
import { ADMIN, MAX_UINT, type Served } from "./market.js";

const HOLDER = `query Holder($id: String!) { Account_by_pk(id: $id) { id balance name sent(order_by: {id: asc}) { blockNumber } } }`;
const TOTAL = "subscription { Transfer_aggregate { aggregate { count } } }";
const total = (count: number) => ({ Transfer_aggregate: { aggregate: { count } } });

describeOnPostgres("real clients", (market) => {
  let api: Served;
  beforeAll(async () => void (api = await market().serve()));
  beforeEach(() => market().commit(`delete from "Transfer" where id = 'new'`));

  /** The subscription's results are put in the list. */
  async function expectLiveTotal(results: unknown[]) {
    await eventually(() => expect(results.at(-1)).toMatchObject(total(3)));
    await market().commit(`insert into "Transfer" values ('new', 'bob', 'bob', 1, 9)`);
    await eventually(() => expect(results.at(-1)).toMatchObject(total(4)));
  }

  const socketClient = (headers = ADMIN) =>
    createClient({ url: api.socketUrl, webSocketImpl: WebSocket, connectionParams: { headers }, retryAttempts: 0 });

  test("graphql-request asks, batches and reports errors", async () => {
    const client = new GraphQLClient(api.url);
    expect(await client.request(HOLDER, { id: "alice" })).toEqual({
      Account_by_pk: { id: "alice", balance: MAX_UINT, name: "Alice", sent: [{ blockNumber: 1 }, { blockNumber: 2 }] },
    });
    const batch = await client.batchRequests(["bob", "nobody"].map((id) => ({ document: HOLDER, variables: { id } })));
    expect(batch).toMatchObject([{ data: { Account_by_pk: { name: "Bob" } } }, { data: { Account_by_pk: null } }]);
    await expect(client.request("{ nothing }")).rejects.toThrow("field 'nothing' not found in type: 'query_root'");
  });

  test("urql asks with its cache's __typename, and subscribes", async () => {
    const sockets = socketClient();
    const forwardSubscription = (request) => ({
      subscribe: (sink) => ({ unsubscribe: sockets.subscribe(request, sink) }),
    });
    const client = new Client({
      url: api.url,
      // Hasura takes no query by GET, which urql prefers from version 6.
      preferGetMethod: false,
      exchanges: [cacheExchange, fetchExchange, subscriptionExchange({ forwardSubscription })],
    });
    const { data } = await client.query(HOLDER, { id: "bob" });
    expect(data.Account_by_pk).toMatchObject({ __typename: "Account", sent: [{ __typename: "Transfer" }] });
    const results = [];
    const { unsubscribe } = client.subscription(TOTAL, {}).subscribe((result) => results.push(result.data));
    await expectLiveTotal(results);
    unsubscribe();
    await sockets.dispose();
  });

  test("graphql-ws subscribes, and sees errors and a wrong secret", async () => {
    const client = socketClient();
    const live = client.iterate({ query: TOTAL });
    expect((await live.next()).value).toEqual({ data: total(3) });
    await market().commit(`insert into "Transfer" values ('new', 'bob', 'bob', 1, 9)`);
    expect((await live.next()).value).toEqual({ data: total(4) });
    await expect(client.iterate({ query: "subscription { nothing }" }).next()).rejects.toMatchObject([
      { extensions: { code: "validation-failed" } },
    ]);
    await client.dispose();
    const stranger = socketClient({ "x-hasura-admin-secret": "wrong" });
    await expect(stranger.iterate({ query: TOTAL }).next()).rejects.toHaveProperty("code", 4403);
  });

  test("subscriptions-transport-ws subscribes", async () => {
    const client = new SubscriptionClient(api.socketUrl, { connectionParams: { headers: ADMIN } }, WebSocket);
    const results = [];
    client.request({ query: TOTAL }).subscribe({ next: ({ data }) => results.push(data) });
    await expectLiveTotal(results);
    client.close();
  });

  test("GraphQL Code Generator turns the introspection into types that fit a real answer", async () => {
    const generator = [join(__dirname, "generate-types.cjs"), api.url, HOLDER];
    const { stdout } = await promisify(execFile)(process.execPath, generator);
    const folder = tempFolder({
      ...JSON.parse(stdout),
      "use.ts": `
        import type { HolderQuery } from "./operations";
        import type { Account_Bool_Exp } from "./schema";
        export const answer: HolderQuery = ${JSON.stringify(await api.data(HOLDER, { id: "alice" }))};
        export const where: Account_Bool_Exp = { sent: { value: { _gt: "1" } } };
        export const wrong: string = answer.Account_by_pk!.name;`,
    });
    const options = { strict: true, noEmit: true, types: [], lib: ["lib.es5.d.ts"], skipLibCheck: true };
    const problems = ts.getPreEmitDiagnostics(ts.createProgram([join(folder, "use.ts")], options));
    expect(
      problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n", 0).split("\n")[0]),
    ).toEqual(["Type 'string | null' is not assignable to type 'string'."]);
  });
});
