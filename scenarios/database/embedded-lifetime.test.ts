import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import pg from "pg";
import { silentLogger } from "../../runtime/model/logger.js";
import { openDatabase } from "../../runtime/store/open-database.js";
import { removeFolders, repositoryRoot, tempFolder, writeFiles } from "../support/folders.js";
import { eventually } from "../support/wait.js";

/** Commits pairs of rows for ever, and prints the number of each commit. */
const WRITER = `
  const { openDatabase } = require(process.argv[1]);
  openDatabase({ env: {}, root: process.argv[2], logger: console }).then(async ({ pool }) => {
    await pool.query("create table t (n int)");
    for (let n = 1; ; n++) {
      await pool.query("begin; insert into t values (" + n + "); insert into t values (" + n + "); commit");
      console.log(n);
    }
  });`;

const root = join(tempFolder(), "café folder");
const open = (env = {}, options = {}) => openDatabase({ env, root, logger: silentLogger, ...options });
const children: ChildProcess[] = [];

function startWriter() {
  const entry = join(repositoryRoot, "dist/runtime/store/open-database.js");
  const child = spawn(process.execPath, ["-e", WRITER, entry, root], { stdio: ["ignore", "pipe", "inherit"] });
  children.push(child);
  let output = "";
  child.stdout.on("data", (text) => (output += text));
  return {
    commits: () => output.split("\n").length - 1,
    kill: () => Promise.all([once(child, "close"), child.kill("SIGKILL")]),
  };
}

afterAll(() => {
  for (const child of children) child.kill("SIGKILL");
  removeFolders();
});

test("kill -9 during creation and during writing loses no commit, and the lock holds only in between", async () => {
  const first = startWriter();
  // The draft is there for only a moment, which a timer could miss.
  const deadline = Date.now() + 60_000;
  while (!existsSync(join(root, ".envio/database.new"))) if (Date.now() > deadline) throw new Error("No draft.");
  await first.kill();
  expect(existsSync(join(root, ".envio/database"))).toBe(false);

  const second = startWriter();
  await eventually(() => expect(second.commits()).toBeGreaterThan(50));
  await expect(open()).rejects.toThrow(`is in use by another process (${children[1].pid}).`);
  await second.kill();

  const database = await open();
  const { rows } = await database.pool.query("select max(n) as last, count(*)::int as rows from t");
  await database.close();
  expect(rows[0].last).toBeGreaterThanOrEqual(second.commits());
  expect(rows[0].rows).toBe(2 * rows[0].last);
  expect(readdirSync(join(root, ".envio"))).toEqual(["database"]);
});

test("a runaway statement does not hold up closing", async () => {
  const database = await open({ ENVIO_EMBEDDED_PG_PORT: "0" }, { clients: true });
  const client = new pg.Client(database.clientUrl).on("error", () => {});
  await client.connect();
  await client.query("begin");
  const runaway = client.query("do $$ begin loop end loop; end $$").catch((error) => error);
  const queued = database.pool.query("select 1").catch((error) => error);
  await database.close();
  expect(await runaway).toMatchObject({ code: "57P01" });
  expect(await queued).toBeInstanceOf(Error);
});

test("a busy client port is a warning", async () => {
  const occupant = createServer().listen(0, "127.0.0.1");
  await once(occupant, "listening");
  const { port } = occupant.address();
  const warn = jest.fn();
  const database = await open(
    { ENVIO_EMBEDDED_PG_PORT: `${port}` },
    { clients: true, logger: { ...silentLogger, warn } },
  );
  const { rows } = await database.pool.query("select 1 as one");
  await database.close();
  occupant.close();
  expect([rows, database.clientUrl]).toEqual([[{ one: 1 }], undefined]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining(`Port ${port} is in use`)]]);
});

test("damaged data is refused, with the way out", async () => {
  writeFiles(root, { ".envio/database/global/pg_control": "x".repeat(8192) });
  await expect(open()).rejects.toMatchObject({
    message: expect.stringMatching(/^The embedded database cannot start: .*(incompatible|control)/),
    hint: expect.stringContaining(`Delete ${join(root, ".envio/database")}`),
  });
});

test("data of another PostgreSQL version is refused", async () => {
  const root = tempFolder({ ".envio/database/PG_VERSION": "16\n" });
  await expect(open({}, { root })).rejects.toThrow("was written by PostgreSQL 16, and this version of Sluice has");
});
