import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { runEnvio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder, writeFiles } from "../support/folders.js";
import { freePort } from "../support/ports.js";
import { describeWithPostgres, startPostgres, type TestDatabase, type TestPostgres } from "../support/postgres.js";
import { HANDLERS, SCHEMA, startTokenChain, type TokenChain } from "./token-project.js";

describeWithPostgres("envio start", () => {
  let chain: TokenChain;
  let postgres: TestPostgres;
  let db: TestDatabase;
  beforeAll(async () => void ([chain, postgres] = await Promise.all([startTokenChain(), startPostgres()])));
  beforeEach(async () => void (db = await postgres.createDatabase()));
  afterEach(stopAllEnvio);
  afterAll(async () => {
    await Promise.all([chain.anvil.stop(), postgres.stop()]);
    removeFolders();
  });

  const ended = async (files = {}) =>
    chain.project({ "config.yaml": chain.config(`end_block: ${await chain.height()}`), ...files });
  const stored = async () =>
    Object.fromEntries((await db.rows(`select * from "Account"`)).map((row) => [row.id, row.balance]));

  async function fails(folder: string, env = {}, args: string[] = []): Promise<string> {
    const { code, output } = await runEnvio(folder, ["start", ...args], { ...db.env, ...env });
    expect(output).not.toMatch(/^\s+at /m);
    expect(code).toBe(1);
    return output.slice(output.indexOf("error: "));
  }

  test("a missing handler is an error, and no stub is written", async () => {
    const folder = chain.project({ "config.yaml": chain.config().replace("handlers.ts", "missing.ts") });
    expect(await fails(folder)).toContain("src/missing.ts");
    expect(existsSync(join(folder, "src/missing.ts"))).toBe(false);
  });

  test("a throw is reported with its place on the chain and in the file, and a restart goes on from there", async () => {
    const broken = HANDLERS.replace(
      "if (from === to) return;",
      `if (event.block.number === 8 && event.logIndex === 3) throw new Error("no\\x1b[2J");\n$&`,
    );
    const folder = await ended({ "src/handlers.ts": broken });
    expect(await fails(folder, { MAX_BATCH_SIZE: "1" })).toMatch(
      /^error: src\/handlers\.ts:7:\d+: The handler of Token\.Transfer failed at chain 31337, block 8, log index 3: no\\x1b\[2J\n/,
    );
    expect(await db.rows(`select "progressBlock" from _meta`)).toEqual([{ progressBlock: 7 }]);
    writeFiles(folder, { "src/handlers.ts": HANDLERS });
    expect(await runEnvio(folder, ["start", "--exit-at-end"], db.env)).toMatchObject({ code: 0 });
    expect(await stored()).toEqual(await chain.balances());
  });

  test("an error in a promise that nobody awaits stops it too", async () => {
    const stray = HANDLERS.replace("if (from === to) return;", `void Promise.reject(new Error("stray"));`);
    expect(await fails(chain.project({ "src/handlers.ts": stray }))).toMatch(
      /^error: src\/handlers\.ts:7:\d+: .*stray/,
    );
  });

  test("stored data that does not fit is left alone until -r", async () => {
    const folder = await ended();
    await runEnvio(folder, ["start", "--exit-at-end"], db.env);
    // The handlers have the word "value", so they might have been setting that field. "note" alone would be added.
    writeFiles(folder, { "schema.graphql": SCHEMA.replace("}", "  note: String\n  value: String\n}") });
    expect(await fails(folder)).toContain("this project:\n  - entity Account: column value is new\n  Nothing was");
    expect(await stored()).toEqual(await chain.balances());
    expect(await runEnvio(folder, ["start", "-r", "--exit-at-end"], db.env)).toMatchObject({ code: 0 });
    expect(await db.rows(`select distinct note from "Account"`)).toEqual([{ note: null }]);
  });

  test.each(["HASURA_EXTERNAL_PORT", "ENVIO_INDEXER_PORT"])(
    "a busy %s is one sentence, before any table is touched",
    async (name) => {
      const busy = createServer().listen(0, "127.0.0.1");
      await once(busy, "listening");
      const { port } = busy.address() as AddressInfo;
      const output = await fails(chain.project(), { [name]: String(port) }).finally(() => busy.close());
      expect(output).toBe(`error: Port ${port} is in use: stop what has it, or set ${name} to another.\n`);
      expect(await db.rows("select from pg_tables where schemaname = 'public'")).toEqual([]);
    },
  );

  test("a wrong password and a wrong chain are each named", async () => {
    const output = await fails(chain.project(), { ENVIO_PG_PASSWORD: "not-this-one" });
    expect(output).toMatch(/password/);
    expect(output).not.toContain("not-this-one");
    expect(await fails(chain.project({ "config.yaml": chain.config().replace("id: 31337", "id: 1") }))).toMatch(
      /31337/,
    );
  });

  test("an unreachable node is named without its key, in the log and on the readiness route", async () => {
    const host = `127.0.0.1:${await freePort()}`;
    const envio = startEnvio(chain.project(), ["start"], {
      ...db.env,
      ENVIO_RPC_URL_31337: `http://${host}/v2/SECRETKEY?key=SECRETKEY`,
    });
    const [, origin] = await envio.waitFor(/Metrics: (\S+)\/metrics/);
    await envio.waitFor(new RegExp(`Waiting: .*${host}`));
    const response = await fetch(`${origin}/readyz`);
    const text = await response.text();
    expect([response.status, text]).toEqual([503, expect.stringContaining(host)]);
    expect((await fetch(`${origin}/healthz`)).status).toBe(200);
    const { code, output } = await envio.stop();
    expect(code).toBe(0);
    expect(output + text + JSON.stringify(await db.rows("select * from sluice_state, sluice_chains"))).not.toContain(
      "SECRETKEY",
    );
  });

  test("it serves readiness and metrics, logs its progress, and stores raw events if asked", async () => {
    const envio = startEnvio(
      chain.project({ "config.yaml": `raw_events: true\n${chain.config()}` }),
      ["start"],
      db.env,
    );
    await envio.waitFor(/Chain 31337: block 11 of 11, 100%, 30 events, [\d,]+ events\/s, following the head\./);
    const [, origin] = await envio.waitFor(/Metrics: (\S+)\/metrics/);
    expect((await fetch(`${origin}/readyz`)).status).toBe(200);
    const metrics = (await (await fetch(`${origin}/metrics`)).text()).split("\n");
    expect(metrics).toEqual(
      expect.arrayContaining([
        'envio_progress_block{chainId="31337"} 11',
        'envio_progress_events{chainId="31337"} 30',
        'envio_progress_ready{chainId="31337"} 1',
        'envio_indexing_known_height{chainId="31337"} 11',
        'envio_indexing_addresses{chainId="31337"} 1',
        'envio_processing_handler_total{contract="Token",event="Transfer"} 30',
        'envio_source_request_total{chainId="31337",method="eth_chainId"} 1',
        'envio_reorg_detected_total{chainId="31337"} 0',
        "envio_rollback_total 0",
      ]),
    );
    const printed = await runEnvio(tempFolder(), ["metrics", "runtime"], { ENVIO_INDEXER_PORT: new URL(origin).port });
    expect(printed).toEqual({ code: 0, output: expect.stringContaining("nodejs_heap_size_used_bytes") });
    const { raw_events } = await envio.query(
      "{ raw_events(order_by: { serial: asc }) { event_id event_name params } }",
    );
    expect(raw_events).toHaveLength(30);
    expect(raw_events[0]).toEqual({
      event_id: String(2 * 65_536),
      event_name: "Transfer",
      params: { from: `0x${"0".repeat(40)}`, to: chain.holders[0], value: String(10n ** 40n) },
    });
  });

  test("--profile says how often each handler ran, and how many calls the node got", async () => {
    const { output } = await runEnvio(await ended(), ["start", "--exit-at-end", "--profile"], db.env);
    expect(output).toMatch(/Handler Token\.Transfer .* 30 runs, /);
    expect(output).toMatch(/Waiting for the node .* [1-9]\d* calls/);
  });

  test("logs can be JSON, on the console or in a file, and the API can be off", async () => {
    const talking = HANDLERS.replace("if (from === to) return;", `context.log.info("100% %s", { value });`);
    const folder = await ended({ "src/handlers.ts": talking });
    const env = { ...db.env, ENVIO_HASURA: "false" };
    const { output } = await runEnvio(folder, ["start", "--exit-at-end"], { ...env, LOG_STRATEGY: "console-raw" });
    const records = (text: string) =>
      text
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));
    expect(records(output).filter(({ msg }) => msg === "100% %s")).toHaveLength(30);
    expect(output).not.toContain("GraphQL");

    const quiet = await runEnvio(folder, ["start", "--exit-at-end"], { ...env, LOG_STRATEGY: "file-only" });
    expect(quiet).toEqual({ code: 0, output: "" });
    expect(records(readFileSync(join(folder, "logs/envio.log"), "utf8")).at(-1)).toMatchObject({
      msg: "Every chain has reached its end block.",
    });
  });
});
