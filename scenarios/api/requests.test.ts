import { once } from "node:events";
import { request } from "node:http";
import { getIntrospectionQuery } from "graphql";
import pg from "pg";
import { silentLogger } from "../../runtime/model/logger.js";
import { freePort } from "../support/ports.js";
import { eventually } from "../support/wait.js";
import { describeOnPostgres } from "./databases.js";
import { ADMIN, failure, type Served } from "./market.js";

describeOnPostgres("requests", (market) => {
  let api: Served;
  beforeAll(async () => void (api = await market().serve()));
  const get = (path: string, init?: RequestInit) => fetch(new URL(path, api.url), { redirect: "manual", ...init });

  describe("errors", () => {
    const T = "$.selectionSet.Account";
    test.each([
      ["{ Account {", "$.query", "not a valid graphql query"],
      ["type A { a: Int }", "$.query", "not a valid graphql query"],
      ["{ Account { x } }", `${T}.selectionSet.x`, "field 'x' not found in type: 'Account'"],
      ["{ Account(x: 1) { id } }", T, "'Account' has no argument named 'x'"],
      ["{ Account }", T, "missing selection set for 'Account'"],
      ["{ Account { id { x } } }", `${T}.selectionSet.id`, "unexpected subselection set for non-object field"],
      ["{ Account_by_pk { id } }", `${T}_by_pk.args.id`, "missing required field 'id'"],
      [
        "{ Account_aggregate { nodes { id } } }",
        `${T}_aggregate`,
        "field 'Account_aggregate' not found in type: 'query_root'",
      ],
      [
        "{ Account(where: {_or: [{id: {_eq: null}}]}) { id } }",
        `${T}.args.where._or[0].id._eq`,
        "unexpected null value for type 'String'",
      ],
      [
        "query($v: String) { Account(where: {id: {_eq: $v}}) { id } }",
        `${T}.args.where.id._eq`,
        "unexpected null value for type 'String'",
      ],
      [
        "{ Account(where: {id: null}) { id } }",
        `${T}.args.where.id`,
        "expected an object for type 'String_comparison_exp', but found null",
      ],
      ["{ Account(where: {id: {_in: null}}) { id } }", `${T}.args.where.id._in`, "expected a list, but found null"],
      [
        `{ Account(order_by: {id: "asc"}) { id } }`,
        `${T}.args.order_by.id`,
        "expected an enum value for type 'order_by', but found a string",
      ],
      [`{ Account { profile(path: "") } }`, `${T}.selectionSet.profile.args.path`, "parse json path error: "],
      [
        `query($id: ID! = "a") { Account_by_pk(id: $id) { id } }`,
        `${T}_by_pk.args.id`,
        "variable 'id' is declared as 'ID!', but used where 'String!' is expected",
      ],
      [
        "query($id: String) { Account_by_pk(id: $id) { id } }",
        `${T}_by_pk.args.id`,
        "variable 'id' is declared as 'String', but used where 'String!' is expected",
      ],
      [
        "query($id: String!) { Account_by_pk(id: $id) { id } }",
        "$",
        'expecting a value for non-nullable variable: "id"',
      ],
      ["{ Account(limit: $n) { id } }", "$", 'unbound variable "n"'],
      ["{ Account { ...F } }", `${T}.selectionSet`, 'reference to undefined fragment "F"'],
      [
        "{ Account { a: id a: name } }",
        `${T}.selectionSet`,
        "selection of both 'id' and 'name' specify the same response name, 'a'",
      ],
      [
        "{ Account(limit: 1) { id } Account(limit: 2) { id } }",
        "$.selectionSet",
        "inconsistent arguments between multiple selections of field 'Account'",
      ],
      ["{ Account @live { id } }", "$.selectionSet", "directive 'live' is not defined in the schema"],
      [
        "query A { __typename } query B { __typename }",
        "$",
        "exactly one operation has to be present in the document when operationName is not specified",
      ],
      ["subscription { Account { id } Transfer { id } }", "$", "subscriptions must select one top level field"],
    ])("%s", async (query, path, message) => {
      expect(await api.ask(query)).toEqual(failure("validation-failed", path, message));
    });

    test("of other codes have the status 200 too", async () => {
      const answer = async (body: unknown, headers = {}) => {
        const response = await api.post(body, headers);
        expect(response.status).toBe(200);
        return response.json();
      };
      expect(await answer("{")).toEqual(failure("parse-failed", "$", "not valid JSON: not enough input"));
      expect(await answer({})).toEqual(failure("parse-failed", "$", expect.stringContaining('key "query" not found')));
      expect(await answer({ query: "{ Account_by_pk(id: 1) { id } }" })).toEqual(
        failure("parse-failed", `${T}_by_pk.args.id`, "parsing Text failed, expected String, but encountered Number"),
      );
      expect(await answer({ query: "{ Transfer(where: {blockNumber: {_eq: 2147483648}}) { id } }" })).toEqual(
        failure(
          "parse-failed",
          "$.selectionSet.Transfer.args.where.blockNumber._eq",
          expect.stringContaining("outside the bounds"),
        ),
      );
      expect(await answer({ query: `{ Account(where: {kind: {_eq: "X"}}) { id } }` })).toEqual(
        failure("data-exception", "$", expect.stringMatching(/^invalid input value for enum .*kind: "X"$/)),
      );
      expect(await answer({ query: "subscription { Account { id } }" })).toEqual(
        failure("unexpected-payload", "$", "subscriptions are not supported over HTTP, use websockets instead"),
      );
      expect(await answer({ query: "mutation { delete_Account(where: {}) { affected_rows } }" }, ADMIN)).toEqual(
        failure("validation-failed", "$", "no mutations exist"),
      );
    });

    test("unused fragments and variables pass, but a value for an unused variable does not", async () => {
      const query = "query($x: Int) @cached(ttl: 5) { __typename } fragment F on Account { id }";
      expect(await api.ask(query)).toEqual({ data: { __typename: "query_root" } });
      expect(await api.ask(query, { x: 1 })).toEqual(
        failure("validation-failed", "$", "unexpected variables in variableValues: x"),
      );
    });
  });

  describe("roles", () => {
    const count = "{ Account_aggregate { aggregate { count } } }";

    test("only the secret gives a role other than public, whatever was planned before", async () => {
      expect(await api.ask(count, {}, ADMIN)).toHaveProperty("data");
      expect(await api.ask(count, {}, { "x-hasura-role": "admin" })).toHaveProperty("errors");
      expect(await api.ask(count, {}, { ...ADMIN, "x-hasura-role": "public" })).toHaveProperty("errors");
      expect(await api.ask("{ __typename }", {}, { "x-hasura-admin-secret": "wrong" })).toEqual(
        failure("access-denied", "$", 'invalid "x-hasura-admin-secret"/"x-hasura-access-key"'),
      );
      expect(
        await api.ask("{ __schema { queryType { fields { name } } } }", {}, { ...ADMIN, "x-hasura-role": "x" }),
      ).toEqual({
        data: { __schema: { queryType: { fields: [{ name: "no_queries_available" }] } } },
      });
    });

    test("Envio's variables cap public's lists, but not its aggregates or admin", async () => {
      const capped = await market().serve({
        ENVIO_HASURA_RESPONSE_LIMIT: "1",
        ENVIO_HASURA_PUBLIC_AGGREGATE: '["Transfer"]',
        HASURA_GRAPHQL_ADMIN_SECRET: "other",
      });
      const query = `{ Account(limit: 9, order_by: {id: asc}) { sent(order_by: {id: asc}) { id } }
        Transfer_aggregate(limit: 2, order_by: {id: desc}) { aggregate { count } nodes { id } } }`;
      expect((await capped.ask(query)).data).toEqual({
        Account: [{ sent: [{ id: "t1" }] }],
        Transfer_aggregate: { aggregate: { count: 2 }, nodes: [{ id: "t3" }] },
      });
      expect((await capped.ask(query, {}, { "x-hasura-admin-secret": "other" })).data.Account).toHaveLength(3);
      expect(await capped.ask(count)).toHaveProperty("errors");
      expect(await capped.ask(count, {}, ADMIN)).toHaveProperty("errors.0.extensions.code", "access-denied");
    });
  });

  describe("routes", () => {
    test("health, version, the console and the rest", async () => {
      expect(await (await get("/healthz")).text()).toBe("OK");
      expect(await (await get("/v1/version")).json()).toEqual({ server_type: "ce", version: "v2.43.0" });
      expect((await get("/")).headers.get("location")).toBe("console");
      expect(await (await get("/console/status", { headers: ADMIN })).json()).toMatchObject({
        chains: [{ chainId: 1 }],
      });
      expect((await get("/console/status")).status).toBe(401);
      expect(await (await get("/v1/graphql")).json()).toEqual(
        failure("not-supported", "$", "PersistedQueryNotSupported"),
      );
      const missing = await get("/v1/metadata", { method: "POST" });
      expect([missing.status, await missing.json()]).toEqual([
        404,
        { error: "resource does not exist", path: "$", code: "not-found" },
      ]);
    });

    test("CORS echoes the origin, and an answer has a request id", async () => {
      const origin = "https://app.example";
      const asked = {
        origin,
        "access-control-request-method": "POST",
        "access-control-request-headers": "content-type",
      };
      const preflight = await get("/v1/graphql", { method: "OPTIONS", headers: asked });
      expect([preflight.status, preflight.headers.get("access-control-allow-headers")]).toEqual([204, "content-type"]);
      const { headers } = await api.post({ query: "{ __typename }" }, { origin });
      expect(headers.get("access-control-allow-origin")).toBe(origin);
      expect(headers.get("x-request-id")).toMatch(/^[\da-f-]{36}$/);
    });

    test("with no database, a query fails cleanly and the health check says so", async () => {
      const readPool = new pg.Pool({ host: "127.0.0.1", port: await freePort() });
      const warn = jest.fn();
      const cut = await market().serve({}, { ...silentLogger, warn }, { readPool });
      expect(await cut.ask("{ Account { id } }")).toEqual(failure("unexpected", "$", "database query error"));
      const health = await fetch(new URL("/healthz", cut.url));
      expect([health.status, await health.text()]).toEqual([500, "ERROR"]);
      expect(warn.mock.calls).toEqual([[expect.stringContaining("ECONNREFUSED")]]);
    });

    test("a busy port is one sentence", async () => {
      const { port } = new URL(api.url);
      await expect(market().serve({ HASURA_EXTERNAL_PORT: port })).rejects.toThrow(
        `Port ${port} is in use: stop what has it, or set HASURA_EXTERNAL_PORT to another.`,
      );
    });

    test("it listens on loopback, where the default secret is no cause for a warning", async () => {
      const warn = jest.fn();
      const { url } = await market().serve({}, { ...silentLogger, warn });
      expect([new URL(url).hostname, warn.mock.calls]).toEqual(["127.0.0.1", []]);
    });
  });

  describe("limits", () => {
    let strict: Served;
    beforeAll(async () => {
      strict = await market().serve({
        ENVIO_API_MAX_BODY_BYTES: "4000",
        ENVIO_API_MAX_DEPTH: "3",
        ENVIO_API_MAX_FIELDS: "5",
        ENVIO_API_MAX_BATCH: "2",
      });
    });
    const codeOf = async (answer: Promise<{ errors? }>) => (await answer).errors?.[0].extensions.code;

    test("body size, whether it is declared or not", async () => {
      const body = (bytes: number) => '{"query":"{__typename}"}'.padEnd(bytes);
      const refusal = failure(
        "body-limit-exceeded",
        "$",
        "the body is larger than 4000 bytes (ENVIO_API_MAX_BODY_BYTES)",
      );
      expect((await strict.post(body(4000))).status).toBe(200);
      const declared = await strict.post(body(4001));
      expect([declared.status, await declared.json()]).toEqual([413, refusal]);

      const endless = request(strict.url, { method: "POST" });
      endless.write(body(4001));
      expect((await once(endless, "response"))[0].statusCode).toBe(413);
      endless.destroy();
    });

    test("depth", async () => {
      expect(await codeOf(strict.ask("{ Account { sent { id } } }"))).toBeUndefined();
      expect(await strict.ask("{ Account { ...F } } fragment F on Account { sent { to { id } } }")).toEqual(
        failure("depth-limit-exceeded", "$", "the query has more than 3 levels (ENVIO_API_MAX_DEPTH)"),
      );
    });

    test("fields, counting relationships in filters", async () => {
      expect(await codeOf(strict.ask("{ Account { a: id b: id c: id d: id } }"))).toBeUndefined();
      expect(await strict.ask("{ Account { a: id b: id c: id d: id e: id } }")).toEqual(
        failure("node-limit-exceeded", "$", "the query has more than 5 fields (ENVIO_API_MAX_FIELDS)"),
      );
      const where = `${"{sent: {to: ".repeat(3)}{}${"}}".repeat(3)}`;
      expect(await codeOf(strict.ask(`{ Account(where: ${where}) { id } }`))).toBe("node-limit-exceeded");
    });

    test("batch length", async () => {
      const batch = async (length: number) => (await strict.post(Array(length).fill({ query: "{__typename}" }))).json();
      expect(await batch(2)).toHaveLength(2);
      expect(await batch(3)).toEqual(
        failure("batch-limit-exceeded", "$", "the batch has more than 2 requests (ENVIO_API_MAX_BATCH)"),
      );
    });

    test("response size", async () => {
      await market().commit(`insert into "Note" values ('big', repeat('x', 45 * 1024 * 1024))`);
      expect(await api.ask("{ Note { a: text b: text c: text } }")).toEqual(
        failure("response-limit-exceeded", "$", "the response is larger than 128 MiB"),
      );
    });

    test("a short query that would multiply is stopped before it does", async () => {
      const fragments = Array.from({ length: 60 }, (_, i) => `fragment F${i} on Account { ...F${i + 1} ...F${i + 1} }`);
      const bomb = `{ Account { ...F0 } } ${fragments.join(" ")} fragment F60 on Account { id }`;
      expect(await codeOf(api.ask(bomb))).toBe("node-limit-exceeded");

      const uses = Array.from({ length: 100 }, (_, i) => `a${i}: Account(where: $w) { id }`);
      const w = { _and: Array(50_000).fill({}) };
      expect(await codeOf(api.ask(`query($w: Account_bool_exp) { ${uses} }`, { w }))).toBe("body-limit-exceeded");

      const circle = `{ __schema { types { ${"inputFields { type { ".repeat(18)} name ${"} } ".repeat(18)} } } }`;
      expect((await api.ask(circle)).errors[0].message).toBe("the introspection query is too large");
    });

    test("nesting without end is refused, not a crash", async () => {
      expect(await codeOf((await api.post("[".repeat(500_000))).json())).toBe("parse-failed");
      for (const depth of [200, 100_000]) {
        const where = `${"{_not:".repeat(depth)}{}${"}".repeat(depth)}`;
        expect(await codeOf(api.ask(`{ Account(where: ${where}) { id } }`))).toBe("validation-failed");
        expect(await codeOf(api.ask(`{${"...{".repeat(depth)}__typename${"}".repeat(depth)}}`))).toBe(
          "validation-failed",
        );
      }
    });

    test("endless queries on every connection of the API do not hold up a commit", async () => {
      await market().commit(`insert into "Transfer" (id, from_id, to_id, value, "blockNumber")
        select 'slow' || n, 'alice', 'bob', 1, 9 from generate_series(1, 50) n`);
      const slow = `{ Account { ${"sent { from { ".repeat(8)} id ${"} } ".repeat(8)} } }`;
      const answers = Array.from({ length: 10 }, () => api.ask(slow));
      const onEachSlowQuery = (what: string) =>
        market().database.pool.query(`select ${what} from pg_stat_activity
          where state = 'active' and query like 'select case when octet_length(data)%' and pid <> pg_backend_pid()`);
      await eventually(async () => expect((await onEachSlowQuery("pid")).rowCount).toBe(10));

      await market().commit(`delete from "Transfer" where id like 'slow%'`);
      expect((await onEachSlowQuery("pg_cancel_backend(pid)")).rowCount).toBe(10);
      await Promise.all(answers);
    });

    test("tools can introspect however tight the limits are", async () => {
      expect(await strict.data(getIntrospectionQuery())).toHaveProperty("__schema.queryType.name", "query_root");
    });

    test("a limit that is not a number names its variable", async () => {
      await expect(market().serve({ ENVIO_API_MAX_ROWS: "many" })).rejects.toThrow(
        /^ENVIO_API_MAX_ROWS must be a whole number/,
      );
    });
  });
});
