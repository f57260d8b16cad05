import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { loadProject } from "../../cli/project/load-project.js";
import { EXPORT_LIMIT, exportRows } from "../../runtime/api/console/app/data/export-rows.js";
import { countIn, countQuery, rowsIn, rowsQuery } from "../../runtime/api/console/app/data/queries.js";
import { select } from "../../runtime/api/console/app/data/selection.js";
import { parseJson } from "../../runtime/api/exact-json.js";
import { parseView } from "../../runtime/api/console/app/view/view.js";
import type { ProjectOutline } from "../../runtime/api/console/project-outline.js";
import { type Api, startApi } from "../../runtime/api/start-api.js";
import { openDatabase } from "../../runtime/store/open-database.js";
import { prepareStore } from "../../runtime/store/prepare-store.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { marketProject } from "./market.fixture.js";

const SECRET = "not-the-default";
const HUGE = String(2n ** 256n - 1n);
const SCHEMA = `
  enum Kind { A B }
  type Thing {
    id: ID! name: String n: Int big: BigInt price: BigDecimal on: Boolean kind: Kind at: Timestamp
    tags: [String!] data: Json
    parts: [Part!]! @derivedFrom(field: "thingId")
  }
  type Part { id: ID! thingId: String! spare: Thing }
  type Bulk { id: ID! }
`;

describeWithPostgres("the console's routes and queries, against the built-in server", () => {
  let postgres: TestPostgres;
  let database: Awaited<ReturnType<typeof openDatabase>>;
  let api: Api;
  let outline: ProjectOutline;

  beforeAll(async () => {
    postgres = await startPostgres();
    const { env: pgEnv, rows } = await postgres.createDatabase();
    const files = marketProject({ chainId: 1, url: "http://127.0.0.1:1" }, `0x${"1".repeat(40)}`);
    const root = tempFolder({ ...files, "schema.graphql": SCHEMA });
    const env = {
      ...pgEnv,
      HASURA_EXTERNAL_PORT: "0",
      HASURA_GRAPHQL_ADMIN_SECRET: SECRET,
      ENVIO_HASURA_RESPONSE_LIMIT: "2",
    };
    const logger = new Proxy({}, { get: () => () => {} });
    const { project } = loadProject({ directory: root }, env);
    database = await openDatabase({ env, root, logger });
    await prepareStore(database, "public", project, { reset: true });
    await rows(`insert into "Thing" (id, name, n, big, price, "on", kind, at, tags, data) values
      ('a', '100%_"sure"\\', 1, ${HUGE}, 1.10, true, 'A', '2024-01-01 00:00:00.000001Z', '{x,y}', '{"n": ${HUGE}}'),
      ('b', '100 Sure', 1, ${HUGE} - 1, 1.1, false, 'B', '2024-01-01 00:00:00.000002Z', '{y}', '["Deep"]'),
      ('c', '', 1, -5, -0.5, true, 'B', '2024-06-01Z', '{}', null),
      ('d', 'x', -2, 0, 7, false, 'A', '2023-01-01Z', null, null)`);
    await rows(`insert into "Thing" (id) values ('e'), ('f'), ('g')`);
    await rows(`insert into "Bulk" (id) select lpad(n::text, 6, '0') from generate_series(0, ${EXPORT_LIMIT}) n`);
    const deployment = { schemaName: "public", schema: project.schema, chainIds: [1] };
    api = await startApi({ env, database, logger, projectName: "things", deployment });
    outline = await (await fetch(`${api.consoleUrl}/project`)).json();
  });

  afterAll(async () => {
    await api?.close();
    await database?.close();
    await postgres?.stop();
    removeFolders();
  });

  const asAdmin = { "x-hasura-admin-secret": SECRET };
  const reader = (headers: Record<string, string>) => async (query: string) => {
    const response = await fetch(api.url, { method: "POST", headers, body: JSON.stringify({ query }) });
    const { data, errors } = parseJson(await response.text());
    expect(errors).toBeUndefined();
    return Object.values(data)[0];
  };
  const [admin, anyone] = [reader(asAdmin), reader({})];
  const tableNamed = (name: string) => outline.tables.find((table) => table.name === name)!;
  const selection = (search: string, table = "Thing") => select(tableNamed(table), parseView(search));
  const idsOf = async (search: string) =>
    rowsIn(await admin(rowsQuery(selection(search), { limit: 50 })))
      .map(({ id }) => id)
      .join("");

  describe("routes", () => {
    test("the page forbids everything from elsewhere, with a new nonce each time", async () => {
      const [first, second] = await Promise.all([fetch(api.consoleUrl), fetch(`${api.consoleUrl}/?table=Part`)]);
      const policy = first.headers.get("content-security-policy")!;
      expect(policy).toMatch(/^default-src 'none'; script-src 'self';/);
      expect(policy).not.toMatch(/unsafe|\*|data:/);
      expect(await first.text()).toContain(`nonce="${/'nonce-(.+?)'/.exec(policy)![1]}"`);
      expect(second.url).toBe(`${api.consoleUrl}?table=Part`);
      expect(second.headers.get("content-security-policy")).not.toBe(policy);
    });

    test("status is for the admin only", async () => {
      const status = (headers: Record<string, string>) => fetch(`${api.consoleUrl}/status`, { headers });
      expect((await status({})).status).toBe(401);
      expect((await status({ "x-hasura-admin-secret": "testing" })).status).toBe(401);
      expect(await (await status(asAdmin)).json()).toMatchObject({ chains: [{ chainId: 1 }] });
    });

    test.each(["assets/..%2F..%2Fpackage.json", "assets/index.html", "assets/none.js", "assets/", "other"])(
      "%s is not found",
      async (path) => expect((await fetch(`${api.consoleUrl}/${path}`)).status).toBe(404),
    );

    test("the licences of the bundled code and fonts are served", async () => {
      const notices = await (await fetch(`${api.consoleUrl}/assets/licenses.txt`)).text();
      for (const name of ["react-dom", "graphiql", "codemirror", "Fira Code"]) expect(notices).toContain(`\n${name} `);
    });

    test("the outline has links in both directions, also along a plain id", () => {
      expect(tableNamed("Part").columns.map(({ target }) => target)).toEqual([undefined, "Thing", "Thing"]);
      expect(tableNamed("Thing").referrers).toEqual([
        { table: "Part", column: "thingId", field: "parts" },
        { table: "Part", column: "spare_id" },
      ]);
    });
  });

  test("every table in the outline can be read and counted", async () => {
    const counts = {};
    for (const { name } of outline.tables) {
      await anyone(rowsQuery(selection("", name), { limit: 1 }));
      counts[name] = countIn(await admin(countQuery(selection("", name))));
    }
    expect(counts).toEqual({ Thing: 7, Part: 0, Bulk: EXPORT_LIMIT + 1, _meta: 1, chain_metadata: 1, raw_events: 0 });
  });

  test.each([
    ["name.contains.SURE", "ab"],
    ["name.contains.%_", "a"],
    ['name.contains."\\', "a"],
    ['name.eq."}}) { id } #', ""],
    ["name.starts.sure", ""],
    ["name.eq", "c"],
    ["n.lt.0", "d"],
    ["n.null", "efg"],
    [`big.eq.${HUGE}`, "a"],
    ["price.eq.1.1", "ab"],
    ["on.neq.true", "bd"],
    ["kind.eq.B", "bc"],
    ["at.gt.2024-01-01", "abc"],
    ["at.lte.2024-01-01 02:00:00.000001+02:00", "ad"],
    ["tags.has.y", "ab"],
    ["tags.notnull", "abc"],
    ["data.contains.deep", "b"],
  ])("the filter %s finds %j", async (filter, ids) => {
    expect(await idsOf(`?where=${encodeURIComponent(filter)}`)).toBe(ids);
  });

  test.each([
    ["where=nope.eq.1", "Thing has no column nope."],
    ["where=n.contains.1", 'n has no filter "contains".'],
    ["where=n.eq.2147483648", "n takes a whole number of 32 bits."],
    ["where=big.eq.1.5", "big takes a whole number."],
    ["where=kind.eq.C", "kind takes one of A, B."],
    ["where=at.gt.2024-02-30", "at takes a time such as 2024-01-31 or 2024-01-31 12:00:00."],
    ["sort=data", "Thing cannot be sorted by data."],
  ])("%s is left out, with a reason", async (search, problem) => {
    expect(selection(search).problems).toEqual([problem]);
    expect(await idsOf(search)).toBe("abcdefg");
  });

  test("an export in batches of two has the grid's rows and order, for every sort", async () => {
    expect(await idsOf("sort=-big")).toBe("abdcgfe");
    for (const column of ["id", "name", "n", "big", "price", "on", "kind", "at"]) {
      for (const search of [`sort=${column}`, `sort=-${column}&where=id.neq.f`]) {
        const { text } = await exportRows(selection(search), "json", anyone, () => {});
        expect([
          search,
          JSON.parse(text)
            .map(({ id }) => id)
            .join(""),
        ]).toEqual([search, await idsOf(search)]);
      }
    }
  });

  test("an export keeps the digits inside a Json column", async () => {
    const { text } = await exportRows(selection("where=id.eq.a"), "json", admin, () => {});
    expect(text).toContain(`"big":"${HUGE}","price":"1.10"`);
    expect(text).toContain(`"data":{"n":${HUGE}}`);
  });

  test("an export past the limit says that it is cut, and one at the limit does not", async () => {
    const exported = (search: string) => exportRows(selection(search, "Bulk"), "csv", admin, () => {});
    const { text, ...cut } = await exported("");
    expect(cut).toEqual({ name: "Bulk-first-100000.csv", rowCount: EXPORT_LIMIT, isCut: true });
    expect(text.slice(-16)).toBe("099998\r\n099999\r\n");
    const { name, rowCount, isCut } = await exported("where=id.neq.000000");
    expect([name, rowCount, isCut]).toEqual(["Bulk.csv", EXPORT_LIMIT, false]);
  });
});
