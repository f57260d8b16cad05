import { runEnvio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { eventually } from "../support/wait.js";
import { type Market, openMarket, SCHEMA_NAME } from "./market.js";
import { subscribe } from "./sockets.js";

afterAll(async () => {
  await stopAllEnvio();
  removeFolders();
});

test("envio serve says that it needs PostgreSQL", async () => {
  const { code, output } = await runEnvio(tempFolder(), ["serve"]);
  expect([code, output]).toEqual([
    1,
    expect.stringMatching(/^error: envio serve needs a PostgreSQL server.*\n {2}Set DATABASE_URL/),
  ]);
});

describeWithPostgres("envio serve", () => {
  let postgres: TestPostgres;
  let market: Market | undefined;
  beforeAll(async () => void (postgres = await startPostgres()));
  afterAll(async () => {
    await market?.close();
    await postgres.stop();
  });

  test("as a user who may only read, it waits for the tables, follows commits, a reset and an outage, and stops", async () => {
    const { env, rows } = await postgres.createDatabase();
    await rows("create role reader login password 'read-only' in role pg_read_all_data");
    const variables = {
      ...env,
      ENVIO_PG_USER: "reader",
      ENVIO_PG_PASSWORD: "read-only",
      ENVIO_PG_SCHEMA: `"${SCHEMA_NAME}"`,
    };
    const lines = Object.entries(variables).map(([name, value]) => `${name}=${value}`);
    const envio = startEnvio(tempFolder({ ".env": lines.join("\n") }), ["serve"]);
    await envio.waitFor(/Waiting for an indexer to create its tables/);

    market = await openMarket(env);
    const client = await subscribe(
      (await envio.apiUrl()).replace("http", "ws"),
      `subscription { Account_by_pk(id: "pool") { balance } }`,
    );
    const sees = async (balance: string) => {
      while ((await client.nextData())?.Account_by_pk?.balance !== balance);
    };
    await sees("7");
    await market.commit(`update "Account" set balance = 8`);
    await sees("8");

    await market.reset(
      "type Account { id: ID! balance: BigInt! nickname: String }",
      `insert into "Account" values ('pool', 9, 'Pool')`,
    );
    await sees("9");
    const nickname = async () =>
      expect(await envio.query("{ Account { nickname } }")).toEqual({ Account: [{ nickname: "Pool" }] });
    await eventually(nickname);

    await postgres.crash();
    await envio.waitFor(/Cannot read the schema/);
    await postgres.start();
    await eventually(nickname);
    await eventually(() => market!.commit(`update "Account" set balance = 10`));
    await sees("10");

    const { code, output } = await envio.stop("SIGTERM");
    expect([code, await client.closed]).toEqual([0, 1001]);
    expect(output).not.toContain("read-only");
  });

  test("it stops on SIGINT while it waits", async () => {
    const envio = startEnvio(tempFolder(), ["serve"], (await postgres.createDatabase()).env);
    await envio.waitFor(/Waiting for an indexer/);
    expect((await envio.stop("SIGINT")).code).toBe(0);
  });
});
