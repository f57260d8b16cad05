import { HANDLERS, SCHEMA, startTokenChain, type TokenChain } from "../commands/token-project.js";
import { type Envio, runEnvio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestDatabase, type TestPostgres } from "../support/postgres.js";
import { eventually } from "../support/wait.js";

const LEASE_MS = 2_000;

/** On request, a handler keeps the event loop busy for longer than the lease. */
const BUSY_HANDLERS = HANDLERS.replace(
  "if (from === to) return;",
  `if (value === 777n) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${1.5 * LEASE_MS});\n$&`,
);

// The cases are one story: the two processes change places in each.
describeWithPostgres("a standby", () => {
  let chain: TokenChain;
  let postgres: TestPostgres;
  let db: TestDatabase;
  let folder: string;
  let writer: Envio;
  let standby: Envio;

  const start = () => startEnvio(folder, ["start"], { ...db.env, ENVIO_LEASE_MS: String(LEASE_MS) });
  const standingBy = ({ pid }: Envio) => new RegExp(`Standing by: process ${pid} `);
  const operations = async (envio: Envio, path: string) => {
    const response = await fetch(`${(await envio.waitFor(/Metrics: (\S+)\/metrics/))[1]}${path}`);
    return `${response.status} ${await response.text()}`;
  };
  const expectRightRows = async (envio: Envio) => expect(await chain.indexed(envio)).toEqual(await chain.balances());

  async function wakeAsStandby() {
    const from = writer.output().length;
    process.kill(writer.pid, "SIGCONT");
    await writer.waitFor(/Another process has taken over/, from);
    await writer.waitFor(standingBy(standby), from);
    [writer, standby] = [standby, writer];
    await chain.trade();
    await expectRightRows(standby);
  }

  beforeAll(async () => {
    [chain, postgres] = await Promise.all([startTokenChain(), startPostgres()]);
    db = await postgres.createDatabase();
    folder = chain.project({ "src/handlers.ts": BUSY_HANDLERS });
    writer = start();
    await writer.apiUrl();
    standby = start();
    await standby.waitFor(standingBy(writer));
  });
  afterAll(async () => {
    await stopAllEnvio();
    await Promise.all([chain.anvil.stop(), postgres.stop()]);
    removeFolders();
  });

  test("serves the API and says what it is, while one that could never take over is refused", async () => {
    await expectRightRows(standby);
    await eventually(async () => expect(await operations(standby, "/readyz")).toMatch(/^200 Standing by for process/));
    expect(await operations(standby, "/metrics")).toMatch(/^sluice_standby 1\n$/m);
    expect(await operations(standby, "/metrics")).not.toContain("chainId");
    expect(await operations(writer, "/metrics")).toMatch(/^sluice_standby 0$/m);
    const edited = chain.project({ "schema.graphql": SCHEMA.replace("BigInt!", "String!") });
    expect(await runEnvio(edited, ["start"], db.env)).toEqual({ code: 1, output: expect.stringContaining("balance") });
  });

  test("leaves the lease to a writer that is only busy", async () => {
    await chain.token.write("mint", [chain.holders[0], 777n]);
    await expectRightRows(standby);
    expect(standby.output()).not.toContain("Taking over");
  });

  test("takes over from a frozen writer, which wakes to find that it stands by", async () => {
    process.kill(writer.pid, "SIGSTOP");
    await chain.trade();
    await expectRightRows(standby);
    await wakeAsStandby();
  });

  test("takes over from one that froze inside a transaction, with rows written and locked", async () => {
    const blocker = await db.pool.connect();
    // Progress is written after the rows.
    await blocker.query(`begin; create function pause() returns trigger language plpgsql as $$ begin
        if exists (select from pg_locks where pid = pg_backend_pid() and relation = '"Account"'::regclass) then
          perform pg_advisory_xact_lock(7);
        end if; return new;
      end $$;
      create trigger pause before update on sluice_chains for each row execute function pause(); commit;
      select pg_advisory_lock(7)`);
    await chain.trade();
    const pid = await eventually(
      async () => (await db.rows("select pid from pg_locks where not granted and objid = 7"))[0].pid,
    );
    process.kill(writer.pid, "SIGSTOP");
    blocker.release(true);
    await expectRightRows(standby);
    expect(await db.rows("select from pg_stat_activity where pid = $1", [pid])).toEqual([]);
    await wakeAsStandby();
  });

  test("takes over from a writer that is killed", async () => {
    await Promise.all([chain.trade(), writer.stop("SIGKILL")]);
    await expectRightRows(standby);
  });

  test("leaves the lease free when it stops", async () => {
    expect(await db.rows("select holder->'pid' as pid from sluice_heartbeats")).toEqual([{ pid: standby.pid }]);
    expect((await standby.stop()).code).toBe(0);
    expect(await db.rows("select from sluice_heartbeats")).toEqual([]);
  });
});
