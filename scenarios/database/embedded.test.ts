import { execFile, spawnSync } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import pg from "pg";
import { from as copyFrom } from "pg-copy-streams";
import { silentLogger } from "../../runtime/model/logger.js";
import { isTransient } from "../../runtime/store/connection-errors.js";
import type { Database } from "../../runtime/store/database.js";
import { findChores } from "../../runtime/store/embedded/upkeep.js";
import { MessageReader, SYNC, encode, parse, query, readStrings } from "../../runtime/store/embedded/wire.js";
import { connectDatabase, openDatabase } from "../../runtime/store/open-database.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeIf } from "../support/needs.js";
import { eventually } from "../support/wait.js";

const RUNAWAY = "do $$ begin loop end loop; end $$";

let database: Database;
const warnings: string[] = [];
const clients: pg.Client[] = [];

const value = async (on: pg.Pool | pg.ClientBase, text: string) => Object.values((await on.query(text)).rows[0])[0];
const own = (text: string) => value(database.pool, text);

async function guest(config: pg.ClientConfig = {}) {
  const client = new pg.Client({ connectionString: database.clientUrl, ...config }).on("error", () => {});
  clients.push(client);
  await client.connect();
  return client;
}

/** A client that sends exactly the messages that it is given. */
async function rawGuest() {
  const socket = connect(Number(new URL(database.clientUrl).port), "127.0.0.1");
  const reader = new MessageReader();
  socket.on("data", (chunk) => reader.push(chunk));
  async function send(messages: Buffer[], until = "Z") {
    socket.write(Buffer.concat(messages));
    const answers = [];
    while (answers.at(-1)?.type !== until) {
      const answer = reader.next();
      if (answer) answers.push(answer);
      else await once(socket, "data");
    }
    return answers;
  }
  await send([encode("-", 3 << 16, "user", "postgres", "").subarray(1), encode("p", "testing")]);
  return { socket, send };
}
const RUN_UNNAMED = [encode("B", "", "", Buffer.alloc(6)), encode("E", "", 0)];

beforeAll(async () => {
  const logger = { ...silentLogger, warn: (message: string) => warnings.push(message) };
  database = await openDatabase({ env: { ENVIO_EMBEDDED_PG_PORT: "0" }, root: tempFolder(), logger, clients: true });
});
beforeEach(() => database.pool.query("drop table if exists t; create table t (id int primary key, note text)"));
afterEach(() => Promise.all(clients.splice(0).map((client) => client.end())));
afterAll(async () => {
  await database.close();
  removeFolders();
});

describe("Sluice's own connections", () => {
  test("times are in UTC and ISO form", async () => {
    expect(await own("select '2024-03-04 05:06+02'::timestamptz::text")).toBe("2024-03-04 03:06:00+00");
  });

  test("transactions never mix, and turns go round", async () => {
    await database.pool.query("insert into t values (0, '')");
    const append = async (pool: pg.Pool, letter: string) => {
      const client = await pool.connect();
      for (let i = 0; i < 20; i++) {
        await client.query("begin");
        const note = await value(client, "select note from t");
        await client.query("savepoint s");
        await client.query("select 1 / $1::int", [0]).catch(() => client.query("rollback to s"));
        await client.query("update t set note = $1", [note + letter]);
        await client.query("commit");
      }
      client.release();
    };
    await Promise.all([append(database.pool, "a"), append(database.pool, "b"), append(database.readPool, "c")]);
    const note = await own("select note from t");
    expect(note).toHaveLength(60);
    expect(note.slice(10, 50)).not.toMatch(/(.)\1/);
  });

  test("COPY streams tens of megabytes, and one that fails half way leaves nothing", async () => {
    const rows = (from: number) =>
      Array.from({ length: 1000 }, (_, i) => `${from + i}\t${"x".repeat(1000)}\n`).join("");
    const chunks = Array.from({ length: 30 }, (_, i) => rows(i * 1000));
    const client = await database.pool.connect();
    const copy = (data: string[]) => pipeline(data, client.query(copyFrom("copy t from stdin")));
    await expect(copy([chunks[0], "bad\tline\n", ...chunks.slice(1)])).rejects.toMatchObject({ code: "22P02" });
    expect(await value(database.readPool, "select count(*) from t")).toBe("0");
    await copy(chunks);
    client.release();
    const { rows: stored } = await database.readPool.query("select * from t order by id");
    expect(stored.map(({ id, note }) => `${id}\t${note}\n`).join("") === chunks.join("")).toBe(true);
  });

  test("statement_timeout ends a loop that never yields", async () => {
    await expect(database.readPool.query(`set local statement_timeout = 100; ${RUNAWAY}`)).rejects.toThrow(
      "statement timeout",
    );
    expect(await own("show statement_timeout")).toBe("0");
  });

  test("connection is JSON, and leads to the same database", async () => {
    const other = connectDatabase(JSON.parse(JSON.stringify(database.connection)));
    await other.pool.query("insert into t values (1)");
    await other.close();
    expect(await own("select count(*) from t")).toBe("1");
  });

  test("their port does not take the well-known password", async () => {
    const client = new pg.Client({ ...database.connection.server, password: "testing" });
    await expect(client.connect()).rejects.toMatchObject({ code: "28P01" });
  });

  test("upkeep falls due for a table that has been rewritten, and only until it is done", async () => {
    const run = async (message: Buffer) =>
      (await database.pool.query({ text: readStrings(message.subarray(5))[0], rowMode: "array" })).rows.flat();
    expect(await findChores({ run })).not.toContainEqual(expect.stringMatching(/ t$/));
    await database.pool.query("insert into t select generate_series(1, 6000); update t set note = 'x'");
    expect(await findChores({ run })).toContain("vacuum (analyze) t");
    await database.pool.query("vacuum (analyze) t");
    expect(await findChores({ run })).not.toContainEqual(expect.stringMatching(/ t$/));
  });
});

describe("a user's clients", () => {
  test("need Envio's default credentials", async () => {
    const changed = (from: string, to: string) => guest({ connectionString: database.clientUrl.replace(from, to) });
    await expect(changed("testing", "wrong")).rejects.toMatchObject({ code: "28P01" });
    await expect(changed("envio-dev", "other")).rejects.toMatchObject({ code: "3D000" });
  });

  test("each keeps its own settings and role", async () => {
    const state = `select concat_ws('|', current_user, session_user, current_setting('search_path'),
      current_setting('timezone'), nullif(current_setting('app.name', true), ''))`;
    const [a, b] = [await guest(), await guest({ options: "-c search_path=start" })];
    await a.query("create role reader; create role writer; set search_path = a; set timezone = 'Asia/Tokyo'");
    await a.query("set app.name = 'é''\\'; set role reader");
    await b.query("set session authorization writer");
    for (let round = 0; round < 2; round++) {
      expect(await own(state)).toBe("postgres|postgres|public|UTC");
      expect(await value(a, state)).toBe("reader|postgres|a|Asia/Tokyo|é'\\");
      expect(await value(b, state)).toBe("writer|writer|start|UTC");
    }
  });

  test("each keeps its own prepared statements, under the same names", async () => {
    const both = [await guest(), await guest()];
    for (const [i, client] of both.entries()) await client.query(`prepare by_sql(int) as select $1 + ${i}`);
    for (let round = 0; round < 2; round++) {
      for (const [i, client] of both.entries()) {
        const { rows } = await client.query({ name: "named", text: `select $1::int + ${i} as n`, values: [10] });
        expect([rows[0].n, await value(client, "execute by_sql(20)")]).toEqual([10 + i, 20 + i]);
      }
    }
    expect(await own("select count(*) from pg_prepared_statements")).toBe("0");
  });

  test("an unnamed statement prepared in one turn runs in the next", async () => {
    const { socket, send } = await rawGuest();
    await send([parse("", "select 'mine'"), SYNC]);
    await database.pool.query("select $1::text", ["the indexer's"]);
    const answers = await send([...RUN_UNNAMED, SYNC]);
    socket.destroy();
    expect(answers.find(({ type }) => type === "D").bytes.toString()).toMatch(/mine$/);
  });

  test("a temporary table never hides the indexer's", async () => {
    const client = await guest();
    await client.query("create temp table t as select 1 as id");
    const count = own("select count(*) from t");
    expect(await value(client, "select count(*) from t")).toBe("1");
    await client.end();
    expect(await count).toBe("0");
  });

  test.each([
    ["a transaction", [query("begin; insert into t values (1)")], "Z"],
    ["statements with no Sync", [parse("", "insert into t values (1)"), ...RUN_UNNAMED, encode("H")], "C"],
    ["a COPY", [query("copy t (id) from stdin"), encode("d", Buffer.from("1\n"))], "G"],
    ["a runaway statement", [parse("", RUNAWAY), RUN_UNNAMED[0], encode("H"), RUN_UNNAMED[1]], undefined],
  ])("one that drops in %s leaves nothing", async (_name, messages, until) => {
    const { socket, send } = await rawGuest();
    if (until) await send(messages, until);
    else {
      await send(messages.slice(0, -1), "2");
      await promisify(socket.write.bind(socket))(messages.at(-1));
    }
    socket.destroy();
    expect(await own("select count(*) from t")).toBe("0");
  });

  test("a message of no known type ends only its own connection", async () => {
    const bystander = await guest();
    const { socket, send } = await rawGuest();
    const [answer] = await send([encode("?")], "E");
    socket.destroy();
    expect(answer.bytes.toString()).toContain("invalid frontend message type");
    expect(await value(bystander, "select 1")).toBe(1);
  });

  test("an idle open transaction is ended, with the reason, and the indexer goes on", async () => {
    const client = await guest();
    await client.query("begin; insert into t values (1)");
    const ended = once(client, "error");
    await database.pool.query("insert into t values (2)");
    expect((await ended)[0].message).toContain("idle for 10 seconds with an open transaction");
    expect(await own("select array_agg(id) from t")).toEqual([2]);
    expect(warnings.pop()).toContain("was disconnected");
  });

  test("notifications reach those who listen, on commit, and no others", async () => {
    const listeners = [await guest(), await guest(), await guest()];
    const heard = listeners.map((client) => {
      const payloads = [];
      client.on("notification", ({ payload }) => payloads.push(payload));
      return payloads;
    });
    await listeners[0].query('listen "News"');
    await listeners[1].query('listen "News"; LISTEN Other');
    await listeners[2].query('begin; listen "News"; rollback');
    await database.pool.query("begin; select pg_notify('News', 'undone'); rollback");
    await database.pool.query("select pg_notify('News', 'one')");
    await listeners[1].query('unlisten "News"');
    await listeners[2].query("select pg_notify('News', 'two'), pg_notify('other', 'three')");
    for (const client of listeners) await client.query("select");
    expect(heard).toEqual([["one", "two"], ["one", "three"], []]);
  });

  test("a statement that kills the backend costs the connections, but no commit", async () => {
    await database.pool.query("insert into t values (1)");
    const client = await guest();
    await client.query("set transaction_timeout = 500");
    expect(isTransient(await client.query(RUNAWAY).catch((error) => error))).toBe(true);
    expect(await eventually(() => own("select count(*) from t"))).toBe("1");
    expect(warnings.pop()).toContain("starts again");
  });
});

describeIf(spawnSync("psql", ["--version"]).status === 0, "psql")("psql", () => {
  const psql = (...commands: string[]) =>
    promisify(execFile)("psql", [database.clientUrl, "-XAtq", ...commands.flatMap((command) => ["-c", command])]);

  test("lists tables and copies both ways", async () => {
    const run = psql("\\dt", "\\copy t from pstdin", "\\copy t to stdout csv");
    run.child.stdin.end("1\tcafé\n");
    expect((await run).stdout).toBe("public|t|table|postgres\n1,café\n");
  });

  test("Ctrl-C cancels a runaway statement", async () => {
    const run = psql("\\echo started", RUNAWAY);
    await once(run.child.stdout, "data");
    const pressing = setInterval(() => run.child.kill("SIGINT"), 500);
    const { stderr } = await run.catch((error) => error).finally(() => clearInterval(pressing));
    expect(stderr).toContain("canceling statement due to user request");
  });
});
