import { readFileSync } from "node:fs";
import { join } from "node:path";
import { repositoryRoot } from "../support/folders.js";
import { describeOnEmbedded, describeOnPostgres } from "./databases.js";
import { ADMIN, failure, type Market, MAX_UINT, SCHEMA_NAME, type Served } from "./market.js";
import { subscribe } from "./sockets.js";

const HOSTILE = [
  `'); drop table "Account"; --`,
  `" or 1=1 --`,
  `\\'; select pg_sleep(99); --`,
  `a","b}`,
  "$1 $$ ${x}",
  "NULL",
];

function suite(market: () => Market) {
  let api: Served;
  beforeAll(async () => void (api = await market().serve()));

  const ids = async (args: string, variables?: object, declared = "", table = "Account") => {
    const data = await api.data(`query ${declared} { rows: ${table}(${args}) { id } }`, variables);
    return data.rows.map(({ id }) => id).join(" ");
  };

  test("every kind of column has Hasura's JSON, with no digit lost", async () => {
    const query = `{ Account_by_pk(id: "alice") {
      balance name kind pastKinds tags amounts share score active firstSeen supply: profile(path: "supply") __typename } }`;
    expect(await (await api.post({ query })).text()).toBe(
      `{"data":{"Account_by_pk":{"balance":"${MAX_UINT}","name":"Alice","kind":"WALLET","pastKinds":["CONTRACT"],` +
        `"tags":["early","whale"],"amounts":["${MAX_UINT}","1"],"share":"1.10","score":"1.5","active":true,` +
        `"firstSeen":"2024-01-15T12:34:56.123+00:00","supply":${MAX_UINT},"__typename":"Account"}}}`,
    );
    expect(
      await api.data(`{ Account(where: {id: {_neq: "alice"}}, order_by: {id: asc}) { name score tags profile } }`),
    ).toEqual({
      Account: [
        { name: "Bob", score: "NaN", tags: ["early"], profile: "text" },
        { name: null, score: null, tags: null, profile: null },
      ],
    });
  });

  test("a bare number in a variable keeps its digits, inside JSON too", async () => {
    const query = "query($w: Account_bool_exp) { Account(where: $w) { id } }";
    const found = async (where: string) =>
      (await (await api.post(`{"query":"${query}","variables":{"w":${where}}}`)).json()).data.Account;
    const lower = String(BigInt(MAX_UINT) - 1n);
    expect(await found(`{"balance":{"_eq":${lower}}}`)).toEqual([{ id: "bob" }]);
    expect(await found(`{"profile":{"_contains":{"supply":${MAX_UINT}}}}`)).toEqual([{ id: "alice" }]);
    expect(await found(`{"profile":{"_contains":{"supply":${lower}}}}`)).toEqual([]);
  });

  test.each([
    [`{balance: {_eq: ${MAX_UINT}}}`, "alice"],
    [`{balance: {_gt: "7", _lt: "${MAX_UINT}"}}`, "bob"],
    [`{balance: {_gte: 7, _lte: 7e0}}`, "pool"],
    [`{share: {_eq: 1.104}}`, ""],
    [`{kind: {_eq: CONTRACT}}`, "pool"],
    [`{kind: {_nin: ["CONTRACT"]}}`, "alice bob"],
    [`{pastKinds: {_contains: ["CONTRACT"]}}`, "alice"],
    [`{tags: {_contained_in: ["early", "x"]}}`, "bob"],
    [`{tags: {_eq: "early"}}`, "bob"],
    [`{tags: {_in: [["early", "whale"], []]}}`, "alice"],
    [`{tags: {_nin: [["early"]]}}`, "alice"],
    [`{name: {_is_null: true}}`, "pool"],
    [`{name: {_nin: []}}`, "alice bob pool"],
    [`{name: {_nilike: "a%"}}`, "bob"],
    [`{name: {_nsimilar: "(B|C)%"}}`, "alice"],
    [`{name: {_niregex: "^b"}}`, "alice"],
    [`{active: {_eq: false}}`, "bob"],
    [`{firstSeen: {_gte: "2024-02-01T00:00:00"}}`, "bob"],
    [`{profile: {_has_keys_any: ["x", "links"]}}`, "alice"],
    [`{profile: {_eq: "text"}}`, "bob"],
    [`{_or: []}`, ""],
    [`{_and: [], _not: {_or: [{id: {_eq: "bob"}}, {id: {_eq: "pool"}}]}}`, "alice"],
    [`null`, "alice bob pool"],
    [`{sent: {to: {kind: {_eq: "CONTRACT"}}}}`, "alice"],
    [`{_not: {sent: {}}}`, "pool"],
    [`{sent_aggregate: {count: {predicate: {_eq: 0}}}}`, "pool"],
    [`{sent_aggregate: {count: {predicate: {}}}}`, "alice bob pool"],
    [`{sent_aggregate: {count: {filter: {value: {_lt: 20}}, predicate: {_gt: 0, _lt: 2}}}}`, "alice bob"],
    [`{sent_aggregate: {count: {arguments: [from_id], distinct: true, predicate: {_eq: 1}}}}`, "alice bob"],
    [`{sent_aggregate: {avg: {arguments: fee, predicate: {_eq: 1}}}}`, "alice"],
    [`{sent_aggregate: {corr: {arguments: {X: fee, Y: fee}, predicate: {_gt: 0.9}}}}`, "alice"],
  ])("where: %s", async (where, expected) => {
    expect(await ids(`where: ${where}, order_by: {id: asc}`)).toBe(expected);
  });

  test.each([
    ["Account", "order_by: {name: desc}", "pool bob alice"],
    ["Account", "order_by: {name: desc_nulls_last}", "bob alice pool"],
    ["Account", "order_by: {name: asc_nulls_first}", "pool alice bob"],
    ["Account", "order_by: [{kind: desc}, {balance: asc}]", "pool bob alice"],
    ["Account", "order_by: {sent_aggregate: {sum: {value: asc}}}", "bob alice pool"],
    ["Account", "distinct_on: kind, order_by: [{kind: asc}, {balance: asc}]", "bob pool"],
    ["Transfer", "order_by: {to: {balance: asc}}", "t2 t1 t3"],
    ["Transfer", "order_by: [{from: {sent_aggregate: {count: asc}}}, {id: desc}], offset: 1, limit: 1", "t2"],
  ])("%s(%s)", async (table, args, expected) => {
    expect(await ids(args, undefined, "", table)).toBe(expected);
  });

  test("aggregates follow the column's type, and the page", async () => {
    expect(
      await api.data(`{
        all: Transfer_aggregate { aggregate { count senders: count(columns: from_id, distinct: true)
          sum { value blockNumber } avg { value blockNumber } } }
        page: Transfer_aggregate(order_by: {value: desc}, limit: 2) { aggregate { min { value } } nodes { id } }
        none: Transfer_aggregate(where: {_or: []}) { aggregate { count max { id } } nodes { id } }
        bare: Transfer_aggregate(limit: 2) { __typename }
        named: Transfer_aggregate { aggregate { __typename } }
        Account_aggregate { aggregate { max { kind } } }
        Account_by_pk(id: "alice") { sent_aggregate(limit: 1, order_by: {id: desc}) { aggregate { sum { value } } } }
      }`),
    ).toEqual({
      all: {
        aggregate: {
          count: 3,
          senders: 2,
          sum: { value: "45", blockNumber: 6 },
          avg: { value: "15.0000000000000000", blockNumber: 2 },
        },
      },
      page: { aggregate: { min: { value: "10" } }, nodes: [{ id: "t2" }, { id: "t1" }] },
      none: { aggregate: { count: 0, max: { id: null } }, nodes: [] },
      bare: { __typename: "Transfer_aggregate" },
      named: { aggregate: { __typename: "Transfer_aggregate_fields" } },
      Account_aggregate: { aggregate: { max: { kind: "CONTRACT" } } },
      Account_by_pk: { sent_aggregate: { aggregate: { sum: { value: "30" } } } },
    });
  });

  test("a dangling key, a missing row and a missing path are null", async () => {
    expect(
      await api.data(`{
        Transfer_by_pk(id: "t3") { to { id } from { profile(path: "$.a[0]") } }
        Account_by_pk(id: "nobody") { id }
      }`),
    ).toEqual({ Transfer_by_pk: { to: null, from: { profile: null } }, Account_by_pk: null });
  });

  test("hundreds of fields and long aliases come back whole, beside introspection", async () => {
    const keys = Array.from({ length: 300 }, (_, i) => `${"k".repeat(70)}${i}`);
    const data = await api.data(`{ __typename Account_by_pk(id: "bob") { ${keys.map((key) => `${key}: id`)} }
      __type(name: "Account") { description } skipped: Account(limit: 1) { id @skip(if: true) } }`);
    expect(Object.entries(data)).toEqual([
      ["__typename", "query_root"],
      ["Account_by_pk", Object.fromEntries(keys.map((key) => [key, "bob"]))],
      ["__type", { description: "Someone who holds tokens." }],
      ["skipped", [{}]],
    ]);
  });

  test("Envio's own tables are there, and an internal entity is not", async () => {
    expect(
      await api.ask(
        `{ _meta { chainId progressBlock isReady } chain_metadata { chain_id start_block } raw_events { params } }`,
      ),
    ).toEqual({
      data: {
        _meta: [{ chainId: 1, progressBlock: -1, isReady: false }],
        chain_metadata: [{ chain_id: 1, start_block: 0 }],
        raw_events: [],
      },
    });
    expect(await api.data(`{ __type(name: "Audit") { name } }`)).toEqual({ __type: null });
    await expect(api.data("{ Transfer { audit { id } } }")).rejects.toThrow("field 'audit' not found");
  });

  test.each(HOSTILE)("%s stays a value in every kind of argument", async (text) => {
    const table = `"${SCHEMA_NAME}"."Account"`;
    await market().database.pool.query(
      `insert into ${table} (id, balance, kind, active, name, tags, profile)
       values ($1, 0, 'WALLET', true, $1, array[$1], jsonb_build_object($1::text, $1::text))`,
      [text],
    );
    const literal = JSON.stringify(text);
    const pattern = JSON.stringify(text.replace(/[^\w "]/g, "\\$&"));
    for (const where of [
      `{name: {_eq: ${literal}}}`,
      `{name: {_in: [${literal}]}}`,
      `{name: {_like: ${pattern}}}`,
      `{name: {_regex: ${pattern}}}`,
      `{name: {_similar: ${pattern}}}`,
      `{tags: {_contains: [${literal}]}}`,
      `{tags: {_in: [[${literal}]]}}`,
      `{profile: {_has_key: ${literal}}}`,
      `{profile: {_has_keys_all: [${literal}]}}`,
    ]) {
      expect([where, await ids(`where: ${where}`)]).toEqual([where, text]);
    }
    expect(await ids("where: {profile: {_contains: $v}}", { v: { [text]: text } }, "($v: jsonb)")).toBe(text);
    const byKey = "query($id: String!, $path: String) { Account_by_pk(id: $id) { profile(path: $path) } }";
    expect(await api.data(byKey, { id: text, path: `[${literal}]` })).toEqual({ Account_by_pk: { profile: text } });

    const stream = (column: string) =>
      subscribe(
        api.socketUrl,
        `subscription { rows: Account_stream(batch_size: 9, cursor: {initial_value: {${column}: ${literal}}}) { id } }`,
      );
    const [byName, byBalance] = await Promise.all([stream("name"), stream("balance")]);
    expect((await byBalance.next()).payload[0].message).toBe(`invalid input syntax for type numeric: "${text}"`);
    await market().commit(
      `insert into "Account" (id, balance, kind, active, name) values ('last', 0, 'WALLET', true, 'zzz')`,
    );
    for (let seen = []; !seen.includes("last");) {
      seen = (await byName.nextData()).rows.map(({ id }) => id);
      expect(seen).not.toContain(text);
    }
    for (const { socket } of [byName, byBalance]) socket.close();

    for (const [code, type, args, value] of [
      ...["balance", "kind", "score", "active", "firstSeen"].map((column) => [
        "data-exception",
        "Account_bool_exp",
        "where",
        { [column]: { _eq: text } },
      ]),
      ["data-exception", "Account_bool_exp", "where", { sent_aggregate: { count: { predicate: { _in: [text] } } } }],
      ["validation-failed", "Account_bool_exp", "where", { [text]: { _eq: 1 } }],
      ["validation-failed", "Account_bool_exp", "where", { id: { [text]: "a" } }],
      [
        "validation-failed",
        "Account_bool_exp",
        "where",
        { sent_aggregate: { count: { arguments: [text], predicate: {} } } },
      ],
      ["validation-failed", "[Account_order_by!]", "order_by", { id: text }],
      ["validation-failed", "[Account_order_by!]", "order_by", { [text]: "asc" }],
      ["validation-failed", "[Account_select_column!]", "distinct_on", text],
      ["validation-failed", "Int", "limit", text],
      ["validation-failed", "Int", "offset", text],
    ]) {
      const { errors } = await api.ask(`query($v: ${type}) { Account(${args}: $v) { id } }`, { v: value }, ADMIN);
      expect([value, errors[0].extensions.code]).toEqual([value, code]);
    }
    await market().database.pool.query(`delete from ${table} where id in ($1, 'last')`, [text]);
    expect(await ids("order_by: {id: asc}")).toBe("alice bob pool");
  });

  test("a statement past the time limit is stopped in the database, and its settings do not stay", async () => {
    const strict = await market().serve({ ENVIO_API_TIMEOUT_MS: "300" });
    // Each level multiplies the work by 52, so it would run for years.
    await market().commit(`insert into "Transfer" (id, from_id, to_id, value, "blockNumber")
      select 'slow' || n, 'alice', 'bob', 1, 9 from generate_series(1, 50) n`);
    const slow = `{ Account { ${"sent { from { ".repeat(8)} id ${"} } ".repeat(8)} } }`;
    expect(await strict.ask(slow)).toEqual(
      failure("time-limit-exceeded", "$", "the query took longer than 300 ms (ENVIO_API_TIMEOUT_MS)"),
    );
    // The lock is granted only once that statement has ended.
    await market().commit(`lock table "Transfer"; delete from "Transfer" where id like 'slow%'`);
    expect((await market().database.readPool.query("show statement_timeout")).rows).toEqual([
      { statement_timeout: "0" },
    ]);
    expect(await ids("order_by: {id: asc}")).toBe("alice bob pool");
  });

  test("a list past the row limit is refused, wherever it is", async () => {
    const strict = await market().serve({ ENVIO_API_MAX_ROWS: "1" });
    const refusal = failure(
      "row-limit-exceeded",
      "$",
      "a list has more than 1 rows; read it in pages (ENVIO_API_MAX_ROWS)",
    );
    for (const query of [
      "{ Account { id } }",
      "{ Account(limit: 2) { id } }",
      `{ Account_by_pk(id: "alice") { sent { id } } }`,
      "{ Account_aggregate { nodes { id } } }",
      "{ Account_aggregate(offset: 0) { nodes { id } } }",
    ]) {
      expect(await strict.ask(query, {}, ADMIN)).toEqual(refusal);
    }
    expect(
      await strict.data(
        `{ Account(limit: 99, where: {id: {_eq: "bob"}}) { id } Account_aggregate { aggregate { count } } }`,
      ),
    ).toEqual({ Account: [{ id: "bob" }], Account_aggregate: { aggregate: { count: 3 } } });
  });

  test("the root fields of a request read one state while commits go on", async () => {
    let writing = true;
    const writer = (async () => {
      for (let n = 0; n < 40; n++) {
        await market().commit(`update "Account" set balance = balance + 1 where id = 'pool';
          update "Transfer" set value = value + 1 where id = 't3'`);
      }
      writing = false;
    })();
    const gaps = new Set();
    while (writing) {
      const { a, t } = await api.data(
        `{ a: Account_by_pk(id: "pool") { balance } t: Transfer_by_pk(id: "t3") { value } }`,
      );
      gaps.add(a.balance - t.value);
    }
    await writer;
    expect([...gaps]).toEqual([2]);
  });

  test("the manual's examples run, and give the answers that it shows", async () => {
    await market().reset();
    const manual = readFileSync(join(repositoryRoot, "docs/graphql.md"), "utf8");
    const examples = [...manual.matchAll(/```graphql\n((?:query|subscription)[^`]+)```\s*(?:```json\n([^`]+)```)?/g)];
    expect(examples.length).toBe(manual.match(/```graphql/g)!.length - 1);
    for (const [, query, shown] of examples) {
      const client = await subscribe(api.socketUrl, query);
      const answer = query.startsWith("query") ? await api.ask(query, {}, ADMIN) : (await client.next()).payload;
      client.socket.close();
      expect([query, answer]).toEqual([query, shown ? JSON.parse(shown) : { data: expect.any(Object) }]);
    }
  });
}

describeOnPostgres("queries", suite);
describeOnEmbedded("queries", suite);
