import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import { chownSync, statSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { silentLogger } from "../../runtime/model/logger.js";
import { isTransient } from "../../runtime/store/connection-errors.js";
import { openDatabase } from "../../runtime/store/open-database.js";
import { repositoryRoot } from "../support/folders.js";
import { freePort } from "../support/ports.js";
import { type TestDatabase, type TestPostgres, describeWithPostgres, startPostgres } from "../support/postgres.js";
import { eventually } from "../support/wait.js";

const open = (env) => openDatabase({ env, root: "/nowhere", logger: silentLogger });

async function firstRow(env, text: string) {
  const database = await open(env);
  return (await database.pool.query(text).finally(database.close)).rows[0];
}

describeWithPostgres("a PostgreSQL server", () => {
  let postgres: TestPostgres;
  let target: TestDatabase;

  beforeAll(async () => {
    postgres = await startPostgres();
    target = await postgres.createDatabase();
  });
  afterAll(() => postgres.stop());

  test("opens by variables or by URL", async () => {
    for (const env of [target.env, { DATABASE_URL: target.url }]) {
      const database = await open(env);
      await database.close();
      expect(database).toMatchObject({
        kind: "postgres",
        description: `PostgreSQL at 127.0.0.1:${postgres.port}, database "test_0"`,
      });
    }
  });

  test("the embedded database's code is not loaded, and closing lets the process end", async () => {
    const script = `require(process.argv[1]).openDatabase({ env: process.env, root: "." }).then(async (database) => {
      await database.pool.query("select 1");
      await database.close();
      console.log(Object.keys(require.cache).filter((file) => /pglite|embedded/.test(file)).length);
    })`;
    const entry = join(repositoryRoot, "dist/runtime/store/open-database.js");
    expect((await promisify(execFile)(process.execPath, ["-e", script, entry], { env: target.env })).stdout).toBe(
      "0\n",
    );
  });

  test("each way of failing gets its sentence", async () => {
    await target.rows("create database latin encoding 'LATIN1' template template0");
    const where = `PostgreSQL at 127.0.0.1:${postgres.port}`;
    const closed = await freePort();
    const cases = [
      [{ ENVIO_PG_PASSWORD: "hunter2" }, `${where} refused the password of user "postgres".`],
      [{ ENVIO_PG_DATABASE: "nope" }, `${where} has no database "nope".`],
      [{ ENVIO_PG_PORT: `${closed}` }, `Cannot reach PostgreSQL at 127.0.0.1:${closed} (ECONNREFUSED).`],
      [{ ENVIO_PG_SSL_MODE: "require" }, `${where} does not offer TLS.`],
      [{ ENVIO_PG_DATABASE: "latin" }, `Database "latin" of ${where} is in LATIN1, and Sluice needs UTF8.`],
    ];
    for (const [env, message] of cases)
      await expect(open({ ...target.env, ...env })).rejects.toMatchObject({ message });
  });

  test("an old version is refused", async () => {
    // The server is made to report version 13 by a function that hides the built-in one.
    const old = await postgres.createDatabase();
    await old.rows(`
      create function public.current_setting(name text) returns text language sql
        return case name when 'server_version_num' then '130004' else 'UTF8' end;
      alter database ${old.env.ENVIO_PG_DATABASE} set search_path = public, pg_catalog`);
    await expect(open(old.env)).rejects.toThrow("is version 13, and Sluice needs 14 or later.");
  });

  test("the pools outlive a crash, and its errors count as transient", async () => {
    const database = await open(target.env);
    await database.readPool.query("select 1");
    const [held, busy] = [await database.pool.connect(), await database.pool.connect()];
    const running = busy.query("select pg_sleep(60)").catch((error) => error);
    await Promise.all([new Promise((resolve) => held.once("end", resolve)), postgres.crash()]);
    const failures = [running, held.query("select 1"), database.readPool.query("select 1")];
    for (const failure of failures) expect(isTransient(await failure.catch((error) => error))).toBe(true);
    held.release();
    busy.release();
    await postgres.start();
    expect((await database.pool.query("select 1 as one")).rows).toEqual([{ one: 1 }]);
    await database.close();
  });

  test("a running query does not hold up closing", async () => {
    const database = await open(target.env);
    const acquired = once(database.readPool, "acquire");
    const running = database.readPool.query("select pg_sleep(600)").catch((error) => error);
    await acquired;
    await database.close();
    expect(await running).toBeInstanceOf(Error);
  });

  test("TLS checks what its mode says", async () => {
    const [{ data_directory: folder }] = await target.rows("show data_directory");
    const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=other.test -keyout server.key -out server.crt";
    execFileSync("openssl", request.split(" "), { cwd: folder, stdio: "ignore" });
    chownSync(join(folder, "server.key"), statSync(folder).uid, statSync(folder).gid);
    await target.rows("alter system set ssl = on");
    await target.rows("select pg_reload_conf()");

    const encrypted = async (env) =>
      (await firstRow(env, "select ssl from pg_stat_ssl where pid = pg_backend_pid()")).ssl;
    const trusting = (mode: string) => ({
      DATABASE_URL: `${target.url}?sslmode=${mode}&sslrootcert=${folder}/server.crt`,
    });
    expect(await eventually(() => encrypted({ ...target.env, ENVIO_PG_SSL_MODE: "require" }))).toBe(true);
    expect(await encrypted(target.env)).toBe(false);
    expect(await encrypted({ DATABASE_URL: target.url })).toBe(true);
    expect(await encrypted(trusting("verify-ca"))).toBe(true);
    await expect(open(trusting("verify-full"))).rejects.toThrow(/^TLS with .* failed: Hostname\/IP does not match/);
    await expect(open({ ...target.env, ENVIO_PG_SSL_MODE: "true" })).rejects.toThrow(
      /^TLS with .* failed: self.signed/,
    );
  });
});
