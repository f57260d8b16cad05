import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { silentLogger } from "../../runtime/model/logger.js";
import { openDatabase } from "../../runtime/store/open-database.js";
import { subscribe } from "../api/sockets.js";
import { SCHEMA, startTokenChain, type TokenChain } from "../commands/token-project.js";
import { type Envio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeIf } from "../support/needs.js";
import { pgbouncerProgram, type Pooler, startPooler } from "../support/pgbouncer.js";
import { postgresBin, startPostgres, type TestPostgres } from "../support/postgres.js";
import { eventually } from "../support/wait.js";

const OWNER = { user: "indexer", password: "owns-a-schema" };
const READER = { user: "reader", password: "only-reads" };

const HANDLERS = `import { createEffect, indexer, S } from "envio";

const same = createEffect(
  { name: "same", input: S.string, output: S.string, cache: true, rateLimit: false, crossChain: true },
  async ({ input }) => input,
);

indexer.onEvent({ contract: "Token", event: "Transfer" }, async ({ event: { params }, context }) => {
  const add = async (address: string, amount: bigint) => {
    const id = await context.effect(same, address);
    context.Account.set({ id, balance: ((await context.Account.get(id))?.balance ?? 0n) + amount });
  };
  if (BigInt(params.from) !== 0n) await add(params.from, -params.value);
  await add(params.to, params.value);
});
`;

const describeManaged = describeIf(
  postgresBin !== undefined && pgbouncerProgram !== undefined,
  "PostgreSQL and PgBouncer",
);

// One deployment goes through the cases in turn: two chains with a process each, and readers on both servers.
describeManaged("a managed database, behind PgBouncer and TLS, with a replica", () => {
  let chains: TokenChain[];
  let primary: TestPostgres;
  let replica: TestPostgres;
  let pooler: Pooler;
  let indexers: Envio[];
  let readers: Envio[];
  let subscribers: Awaited<ReturnType<typeof subscribe>>[];

  const urlOf = ({ user, password }: typeof OWNER, port: number, query = "", host = "127.0.0.1") =>
    `postgresql://${user}:${password}@${host}:${port}/postgres?${query || "sslmode=verify-full"}&sslrootcert=${join(primary.folder, "server.crt")}`;
  const envOf = (login: typeof OWNER, port: number) => ({ DATABASE_URL: urlOf(login, port), ENVIO_PG_SCHEMA: "app" });
  const ROWS = "{ Account(order_by: [{ chainId: asc }, { id: asc }]) { chainId id balance } }";
  const sorted = (rows: object[] = []) => rows.map((row) => Object.values(row).join(" ")).sort();

  async function rightRows() {
    const balances = await Promise.all(chains.map((chain) => chain.balances()));
    return sorted(chains.flatMap(({ anvil }, i) => Object.entries(balances[i]!).map((row) => [anvil.chainId, ...row])));
  }
  async function expectServed(envio: Envio) {
    const expected = await rightRows();
    await eventually(async () => expect(sorted((await envio.query(ROWS)).Account)).toEqual(expected));
  }
  async function expectEverywhere() {
    for (const reader of readers) await expectServed(reader);
    const expected = String(await rightRows());
    for (const client of subscribers) while (String(sorted((await client.nextData())?.Account)) !== expected);
  }
  const trade = () => Promise.all(chains.map((chain) => chain.trade()));

  beforeAll(async () => {
    [primary, ...chains] = await Promise.all([startPostgres(), startTokenChain(1), startTokenChain(2)]);
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=database
      -addext subjectAltName=IP:127.0.0.1 -keyout server.key -out server.crt`;
    execFileSync("openssl", request.split(/\s+/), { ...primary.user, cwd: primary.folder, stdio: "ignore" });
    await primary.admin("alter system set ssl = on");
    await primary.admin(`select pg_reload_conf();
      create role indexer login password '${OWNER.password}';
      create role reader login password '${READER.password}';
      create schema app authorization indexer;
      grant usage on schema app to reader;
      alter default privileges for role indexer in schema app grant select on tables to reader`);
    replica = await startPostgres({ replicaOf: primary });
    pooler = await startPooler(primary, OWNER);

    const config = {
      name: "tokens",
      compat: "3.14.0",
      disable_default_cross_chain: true,
      contracts: [
        {
          name: "Token",
          handler: "handlers.ts",
          events: [{ event: "Transfer(address indexed from, address indexed to, uint256 value)" }],
        },
      ],
      chains: chains.map(({ anvil, token }) => ({
        id: anvil.chainId,
        start_block: 0,
        rpc: anvil.url,
        contracts: [{ name: "Token", address: token.address }],
      })),
    };
    const files = {
      "config.yaml": JSON.stringify(config),
      "schema.graphql": SCHEMA.replace("BigInt!", "BigInt! @index"),
      "handlers.ts": HANDLERS,
    };
    const env = envOf(OWNER, pooler.port);
    indexers = ["1", "2"].map((id) =>
      startEnvio(tempFolder(files), ["start", "--chains", id], { ...env, ENVIO_HASURA: "false" }),
    );
    readers = [env, envOf(READER, replica.port)].map((variables) => startEnvio(tempFolder(), ["serve"], variables));
    for (const indexer of indexers) await indexer.waitFor(/following the head/);
    subscribers = await Promise.all(
      readers.map(async (reader) => subscribe((await reader.apiUrl()).replace("http", "ws"), `subscription ${ROWS}`)),
    );
  });
  afterAll(async () => {
    await stopAllEnvio();
    await Promise.all([pooler?.stop(), replica?.stop(), primary.stop(), ...chains.map(({ anvil }) => anvil.stop())]);
    removeFolders();
  });

  test("each process indexes its own chain, and queries and subscriptions follow on both servers", async () => {
    await expectEverywhere();
    await trade();
    await expectEverywhere();
    expect(await replica.admin("select pg_is_in_recovery() as is")).toEqual([{ is: true }]);
    expect(await replica.admin("select chains from app.sluice_leases order by 1")).toEqual([
      { chains: ["1"] },
      { chains: ["2"] },
    ]);
    expect(indexers.map((indexer) => [...new Set(indexer.output().match(/Chain \d/g))])).toEqual([
      ["Chain 1"],
      ["Chain 2"],
    ]);
  });

  test("nothing is left in the pooler's sessions", async () => {
    const database = await openDatabase({ env: envOf(OWNER, pooler.port), root: "/", logger: silentLogger });
    const results = await Promise.all(
      Array.from({ length: 10 }, () =>
        database.readPool.query(`select pg_listening_channels() union select name from pg_prepared_statements
          union select name from pg_settings where source = 'session' and name <> 'application_name'
          union select locktype from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()`),
      ),
    );
    await database.close();
    expect(results.flatMap(({ rows }) => rows)).toEqual([]);
    expect(pooler.log()).not.toMatch(/WARNING.*not linked/);
  });

  test.each([
    ["sslmode=verify-full", "localhost", /^TLS with .* failed: Hostname\/IP does not match/],
    ["sslmode=disable", undefined, /refused a connection without TLS/],
    ["options=-c%20jit%3Doff", undefined, /is a pooler that refuses a setting: unsupported startup parameter/],
  ])("a connection with %s to %s is refused with the reason", async (query, host, message) => {
    const env = { DATABASE_URL: urlOf(OWNER, pooler.port, query, host) };
    await expect(openDatabase({ env, root: "/", logger: silentLogger })).rejects.toThrow(message);
  });

  test("the replica is promoted while it is behind, and the lost commits are made again with no new block", async () => {
    await replica.admin("alter system set primary_conninfo = ''");
    await replica.admin("select pg_reload_conf()");
    await eventually(async () => expect(await primary.admin("select from pg_stat_replication")).toEqual([]));
    await trade();
    await expectServed(readers[0]!);
    expect(sorted((await readers[1]!.query(ROWS)).Account)).not.toEqual(await rightRows());

    await primary.crash();
    pooler.pointAt(replica);
    await replica.admin("select pg_promote()");
    await expectEverywhere();
    await trade();
    await expectEverywhere();
  });

  test("a process that froze inside a transaction does not hold up the other chain's", async () => {
    const [frozen, other] = indexers as [Envio, Envio];
    // Its next write locks the table, as one that builds an index does, and waits until the test lets it go on.
    await replica.admin(`create table app.go (); grant select on app.go to indexer;
      create function app.stall() returns trigger language plpgsql as $$ begin
        lock app."Account" in share mode;
        while not exists (select from app.go) loop perform pg_sleep(0.02); end loop; return new;
      end $$;
      create trigger stall before update on app.sluice_chains for each row when (new.chain_id = 1) execute function app.stall()`);
    await chains[0]!.trade();
    await eventually(async () =>
      expect(await replica.admin("select from pg_stat_activity where wait_event = 'PgSleep'")).toHaveLength(1),
    );
    process.kill(frozen.pid, "SIGSTOP");
    await replica.admin("insert into app.go default values");

    await chains[1]!.trade();
    const progress = "select progress_block::int as block from app.sluice_chains where chain_id = 2";
    await eventually(async () => expect(await replica.admin(progress)).toEqual([{ block: await chains[1]!.height() }]));
    process.kill(frozen.pid, "SIGCONT");
    await expectEverywhere();
    expect([(await frozen.stop()).code, (await other.stop()).code]).toEqual([0, 0]);
  });
});
