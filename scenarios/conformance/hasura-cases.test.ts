import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { openSocket } from "../api/sockets.js";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { describeWithRecordedData, recordedData } from "../support/shared-data.js";
import { CatalogBuilder, readYaml, SECRET, serveCatalog } from "./hasura-cases.fixture.js";

const root = join(recordedData, "hasura");

const QUERIES = [
  "agg_perm",
  "aggregations",
  "basic",
  "boolexp/basic",
  "boolexp/jsonb",
  "boolexp/search",
  "limits",
  "offset",
  "order_by",
];

const FOLDERS = [
  ...QUERIES.map((folder) => `cases/graphql_query/${folder}`),
  "cases/graphql_validation",
  "cases/subscriptions/basic",
  "cases/unauthorized_role",
  "cases-2022/basic",
];

const METADATA_FOLDERS = ["bulk", "metadata", "permissions", "relationships", "track_table"];

const INSERT = "insert into hge_tests.test_t2 (c1, c2) values";

/** These cases change rows by mutations while a subscription watches. Here SQL makes each step's change. */
const WATCHED = [
  {
    folder: "cases/subscriptions/live_queries",
    field: "hge_tests_test_t2(order_by: {c1: asc})",
    changes: [
      `${INSERT} (1, 'test1'), (2, 'test2')`,
      "update hge_tests.test_t2 set c2 = 'test11' where c1 = 1",
      "delete from hge_tests.test_t2 where c1 in (1, 2)",
    ],
  },
  {
    folder: "cases/subscriptions/streaming",
    field: "hge_tests_test_t2_stream(batch_size: 2, cursor: {initial_value: {c1: 0}})",
    changes: [`${INSERT} (1, 'test1')`, `${INSERT} (2, 'test2'), (3, 'test3')`],
  },
];

const ROW_FILTER = "needs a permission with a row filter";
const COMPUTED = "needs a computed field";
const MUTATION = "is a mutation";

/** By file, or by `file#n` for the nth case of a file that has several. */
const SKIPPED: Record<string, string> = {
  article_agg_with_filter: ROW_FILTER,
  query_account_permission_fail: ROW_FILTER,
  query_account_permission_success: ROW_FILTER,
  "select_author_article_where_permissions#2": ROW_FILTER,
  "negative_test#1": ROW_FILTER,
  unauthorized_role: ROW_FILTER,
  author_order_by_get_articles_aggregate: COMPUTED,
  Track_order_by_size: COMPUTED,
  select_author_article_where_and_in: "its query lacks a closing brace, so it is not GraphQL",
  null_value_err: MUTATION,
  "null_variable_value#3": MUTATION,
  "json_column_value#1": MUTATION,
  "json_column_value#2": MUTATION,
  ...Object.fromEntries([1, 3, 4, 5, 6, 7, 9, 10].map((n) => [`variable_type_mismatch#${n}`, MUTATION])),
};

/** No case that runs depends on PostGIS or on that locale, and few machines have them. */
const withoutExtras = (sql: string) => sql.replace(/GEOGRAPHY\(Point\)/, "text").replace(/SET lc_monetary[^;]*;/, "");

function casesIn(folder: string) {
  if (!existsSync(join(root, folder))) return [];
  const files = readdirSync(join(root, folder)).filter((file) => file !== "setup.yaml");
  return files.flatMap((file) => {
    const content = readYaml(join(root, folder, file));
    const name = file.replace(".yaml", "");
    return Array.isArray(content)
      ? content.map((one, i) => ({ ...one, name: `${name}#${i + 1}` }))
      : [{ ...content, name }];
  });
}

describeWithRecordedData("Hasura's own cases", () => {
  describeWithPostgres("on the built-in server", () => {
    let postgres: TestPostgres;
    beforeAll(async () => void (postgres = await startPostgres()));
    afterAll(() => postgres.stop());

    async function setUp(folder: string) {
      const { pool } = await postgres.createDatabase();
      await pool.query("create schema hge_tests");
      const builder = new CatalogBuilder(pool);
      await builder.run(readYaml(join(root, folder, "setup.yaml")), withoutExtras);
      return { builder, server: await serveCatalog(pool, builder) };
    }

    describe.each(FOLDERS)("%s", (folder) => {
      let server: Awaited<ReturnType<typeof serveCatalog>>;
      beforeAll(async () => void ({ server } = await setUp(folder)));
      afterAll(() => server.close());

      for (const { name, url, headers, query, status, response } of casesIn(folder)) {
        if (SKIPPED[name]) {
          test.skip(`${name} (${SKIPPED[name]})`, () => {});
          continue;
        }
        test(name, async () => {
          const answer = await fetch(server.origin + url, {
            method: "POST",
            headers: { "x-hasura-admin-secret": SECRET, ...headers },
            body: JSON.stringify(query),
          });
          expect(answer.status).toBe(status ?? 200);
          // The one case with no response says in its description that it must fail.
          const failure = {
            errors: [{ message: expect.any(String), extensions: { path: "$", code: "data-exception" } }],
          };
          expect(await answer.json()).toEqual(response ?? failure);
        });
      }
    });

    test.each(WATCHED)("$folder", async ({ folder, field, changes }) => {
      const { builder, server } = await setUp(folder);
      await builder.pool.query("create table sluice_leases as select 0 as commit_count");
      const steps = casesIn(folder);
      expect(steps).toHaveLength(changes.length);
      const client = await openSocket(`${server.origin.replace("http", "ws")}/v1/graphql`);
      try {
        await client.init({ headers: { "x-hasura-admin-secret": SECRET } });
        client.start("1", `subscription { rows: ${field} { c1 c2 } }`);
        if (!field.includes("_stream")) expect(await client.nextData()).toEqual({ rows: [] });
        for (const [i, { name, response, live_response, stream_response }] of steps.entries()) {
          await builder.pool.query(`${changes[i]}; update sluice_leases set commit_count = commit_count + 1`);
          // Where a step records no answer of the subscription, it is the rows that the mutation returns, or none.
          const returned = Object.values<{ returning?: object[] }>(JSON.parse(response))[0].returning ?? [];
          const recorded = live_response ?? stream_response;
          const rows = recorded === undefined ? returned : JSON.parse(recorded);
          expect([name, await client.nextData()]).toEqual([name, { rows }]);
        }
      } finally {
        await server.close();
      }
    });

    describe.each(METADATA_FOLDERS)("cases/v1/%s", (folder) => {
      for (const { name } of casesIn(`cases/v1/${folder}`))
        test.skip(`${name} (is a call of the metadata API)`, () => {});
    });
  });
});
