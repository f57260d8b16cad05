import { readSchema } from "../../cli/project/read-schema.fixture.js";
import { configureHasura, hasuraEndpoint } from "../../runtime/api/hasura/configure-hasura.js";
import { systemClock } from "../../runtime/model/clock.js";
import { silentLogger } from "../../runtime/model/logger.js";
import { freePort } from "../support/ports.js";
import { eventually } from "../support/wait.js";
import { STAND_IN_SECRET, type StandIn, startStandIn } from "./stand-in.js";

const ACCOUNT =
  'type Account { id: ID! "In wei." lastBalance: BigInt! tokens: [Token!]! @derivedFrom(field: "owner") }';
const BEFORE = `${ACCOUNT} type Token { id: ID! owner: Account! }`;
const AFTER = "type Account { id: ID! }";
const BUILT_IN = ["_meta", "chain_metadata", "raw_events"];

let hasura: StandIn;
let problems: string[];
let waits: number;

const named = (name: string, schema = "public") => ({ schema, name });
const entries = () => hasura.metadata.sources.find(({ kind }) => kind === "postgres").tables;
const entry = (name: string) => entries().find(({ table }) => table.name === name);
const tracked = () =>
  entries()
    .map(({ table }) => table.name)
    .sort();
const link = (name: string, remote: string) => ({
  name,
  using: { manual_configuration: { remote_table: named(remote), column_mapping: { id: "id" } } },
});

function configure(sdl: string, env = {}, { signal = AbortSignal.timeout(30_000), schemaName = "public" } = {}) {
  const report = (message: string) => problems.push(message);
  return configureHasura({
    env: { HASURA_GRAPHQL_ENDPOINT: hasura.url, HASURA_GRAPHQL_ADMIN_SECRET: STAND_IN_SECRET, ...env },
    schemaName,
    schema: readSchema(sdl, { snakeCaseColumns: true }),
    chainIds: [1],
    logger: { ...silentLogger, warn: report, error: report },
    signal,
    clock: { ...systemClock, sleep: (_ms, signal) => (waits++, systemClock.sleep(5, signal)) },
  });
}

/** Lets it fail several times, and then aborts it. */
async function giveUp(env: object) {
  const controller = new AbortController();
  const running = configure(BEFORE, env, { signal: controller.signal });
  await eventually(() => expect(waits).toBeGreaterThan(3));
  controller.abort();
  await running;
}

async function start(port?: number) {
  hasura = await startStandIn(port);
  for (const name of [...BUILT_IN, "Account", "Token", "notes"]) hasura.tables.add(`public.${name}`);
}

beforeEach(() => {
  problems = [];
  waits = 0;
  return start();
});
afterEach(() => hasura.close());

test("tracks the tables, with relationships, column names and the public role", async () => {
  await configure(BEFORE, { ENVIO_HASURA_RESPONSE_LIMIT: "50", ENVIO_HASURA_PUBLIC_AGGREGATE: "Account" });
  expect(tracked()).toEqual([...BUILT_IN, "Account", "Token"].sort());
  expect(entry("Account")).toMatchObject({
    configuration: {
      custom_name: "Account",
      column_config: { last_balance: { custom_name: "lastBalance", comment: "In wei." } },
    },
    array_relationships: [
      {
        name: "tokens",
        using: { manual_configuration: { remote_table: named("Token"), column_mapping: { id: "owner_id" } } },
      },
    ],
    select_permissions: [
      { role: "public", permission: { columns: "*", filter: {}, limit: 50, allow_aggregations: true } },
    ],
  });
  expect(entry("Token").object_relationships[0].using.manual_configuration.column_mapping).toEqual({ owner_id: "id" });
  expect(entry("Token").select_permissions[0].permission).toEqual({ columns: "*", filter: {}, limit: 50 });
  expect(problems).toEqual([]);
});

test("repeating it writes nothing, but a changed setting does", async () => {
  await configure(BEFORE, { ENVIO_HASURA_RESPONSE_LIMIT: "50" });
  await configure(BEFORE, { ENVIO_HASURA_RESPONSE_LIMIT: "50" });
  expect(hasura.writes).toHaveLength(1);
  await configure(BEFORE);
  expect(entry("Token").select_permissions[0].permission).toEqual({ columns: "*", filter: {} });
});

test("after a schema change our stale parts go, and all of the user's stay", async () => {
  await configure(BEFORE);
  const theirs = {
    actions: [{ name: "pin", definition: { handler: "{{URL}}", output_type: "String" } }],
    inherited_roles: [{ role_name: "staff", role_set: ["user"] }],
  };
  const otherSource = { name: "warehouse", kind: "bigquery", tables: [] };
  const notes = { table: named("notes"), object_relationships: [link("account", "Account")] };
  const permission = { role: "user", permission: { columns: ["id"], filter: { id: { _eq: "X-Hasura-User-Id" } } } };
  const trigger = { name: "changed", webhook: "{{URL}}" };
  Object.assign(hasura.metadata, theirs);
  hasura.metadata.sources.push(otherSource);
  entries().push(notes);
  entry("Account").select_permissions.push(permission);
  entry("Account").configuration.custom_root_fields = { select: "accounts" };
  Object.assign(entry("Account"), { object_relationships: [link("note", "notes")], event_triggers: [trigger] });

  hasura.tables.delete("public.Token");
  await configure(AFTER);
  expect(tracked()).toEqual([...BUILT_IN, "Account", "notes"].sort());
  expect(hasura.metadata).toMatchObject({ ...theirs, sources: [{ name: "default" }, otherSource] });
  expect(entry("notes")).toEqual(notes);
  expect(entry("Account")).toEqual({
    table: named("Account"),
    configuration: { custom_name: "Account", custom_root_fields: { select: "accounts" }, column_config: {} },
    object_relationships: [link("note", "notes")],
    select_permissions: [expect.objectContaining({ role: "public" }), permission],
    event_triggers: [trigger],
  });
  expect(problems).toEqual([]);
});

test("a public permission that the user has narrowed stays narrow, to the last digit", async () => {
  await configure(BEFORE);
  entry("Account").select_permissions[0].permission.filter = { last_balance: { _gt: "WEI" } };
  hasura.editExport = (json) => json.replace('"WEI"', "1000000000000000000001");
  await configure(BEFORE, { ENVIO_HASURA_RESPONSE_LIMIT: "5" });
  expect(entry("Account").select_permissions).toHaveLength(1);
  expect(hasura.writes[1]).toContain('"filter":{"last_balance":{"_gt":1000000000000000000001}}');
});

test("what the change breaks of the user's is kept and reported", async () => {
  await configure(BEFORE);
  entries().push({ table: named("notes"), object_relationships: [link("token", "Token")] });
  entry("Token").event_triggers = [{ name: "minted" }];
  await configure(AFTER);
  expect(entry("notes").object_relationships).toEqual([link("token", "Token")]);
  expect(problems).toEqual([
    "Token has left the API, and with it what was added to it in Hasura.",
    expect.stringContaining("Hasura has set aside object_relation token in table notes"),
  ]);
});

test("another indexer's tables keep their names", async () => {
  await configure(BEFORE);
  hasura.tables.add("second.Pool");
  await configure("type Pool { id: ID! }", {}, { schemaName: "second" });
  expect(tracked()).toEqual([...BUILT_IN, "Account", "Pool", "Token"].sort());
  expect(problems).toContain("_meta is left out of Hasura, which has that name for public._meta.");
});

test("a change made between our export and our write is not lost", async () => {
  hasura.afterExport = () => {
    hasura.afterExport = () => {};
    hasura.metadata.cron_triggers = [{ name: "nightly" }];
    hasura.version++;
  };
  await configure(BEFORE);
  expect(hasura.metadata.cron_triggers).toEqual([{ name: "nightly" }]);
  expect(tracked()).toContain("Account");
  expect(problems).toEqual([]);
});

test("while Hasura is down it warns once, and finishes when Hasura is up", async () => {
  const port = await freePort();
  const running = configure(BEFORE, { HASURA_GRAPHQL_ENDPOINT: `http://127.0.0.1:${port}/v1/metadata` });
  await eventually(() => expect(waits).toBeGreaterThan(3));
  await hasura.close();
  await start(port);
  await running;
  expect(tracked()).toContain("Account");
  expect(problems).toEqual([
    expect.stringContaining(`Cannot reach Hasura at http://127.0.0.1:${port} (ECONNREFUSED).`),
  ]);
});

test("a wrong secret is one sentence, without the secret", async () => {
  await giveUp({ HASURA_GRAPHQL_ADMIN_SECRET: "hunter2" });
  expect(problems).toEqual([
    expect.stringContaining(`${hasura.url} refused the value of HASURA_GRAPHQL_ADMIN_SECRET.`),
  ]);
  expect(problems[0]).not.toContain("hunter2");
});

test("a Hasura on another database is left as it is", async () => {
  hasura.tables.clear();
  await giveUp({});
  expect(hasura.writes).toEqual([]);
  expect(problems).toEqual([expect.stringContaining('Is its source "default" the indexer\'s database?')]);
});

test("a server that is not Hasura is named as such", async () => {
  await giveUp({ HASURA_GRAPHQL_ENDPOINT: `${hasura.url}/elsewhere` });
  expect(problems).toEqual([expect.stringContaining("did not answer as Hasura v2 does (HTTP 404)")]);
});

test("it does nothing when turned off, and reports a bad address without quoting it", async () => {
  await configure(BEFORE, { ENVIO_HASURA: "false" });
  await configure(BEFORE, { HASURA_GRAPHQL_ENDPOINT: hasura.url.replace("//", "//me:hunter2@") });
  expect(hasura.writes).toEqual([]);
  expect(problems).toEqual([expect.stringContaining("HASURA_GRAPHQL_ENDPOINT must be")]);
  expect(problems[0]).not.toContain("hunter2");
});

test.each(["", "/", "/v1/metadata", "/v1/metadata/", "/v1/graphql"])("the endpoint may end in '%s'", (end) => {
  expect(hasuraEndpoint({ HASURA_GRAPHQL_ENDPOINT: `https://host.test/api${end}` })).toMatchObject({
    consoleUrl: "https://host.test/api/console",
    graphqlUrl: "https://host.test/api/v1/graphql",
  });
});
