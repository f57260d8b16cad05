import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import { startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { startTokenChain, type TokenChain } from "./token-project.js";

let chain: TokenChain;
beforeAll(async () => void (chain = await startTokenChain()));
afterEach(stopAllEnvio);
afterAll(async () => {
  await chain.anvil.stop();
  removeFolders();
});

function balancesEqualTheContracts(database: () => Promise<Record<string, string>>) {
  let folder: string;
  beforeAll(() => void (folder = chain.project()));

  test.each([
    ["1", "SIGINT", 0],
    ["7", "SIGKILL", null],
    [undefined, "SIGTERM", 0],
  ] as const)("at batch size %s: after a sync, at the head, and after %s and a restart", async (size, signal, code) => {
    const env = { ...(await database()), MAX_BATCH_SIZE: size };
    const first = startEnvio(folder, ["start", "-r"], env);
    expect(await chain.indexed(first)).toEqual(await chain.balances());
    await chain.trade();
    expect(await chain.indexed(first)).toEqual(await chain.balances());
    expect((await first.stop(signal)).code).toBe(code);

    await chain.trade();
    expect(await chain.indexed(startEnvio(folder, ["start"], env))).toEqual(await chain.balances());
  });
}

describe("balances in the embedded database", () => balancesEqualTheContracts(async () => ({})));

describeWithPostgres("balances in PostgreSQL", () => {
  let postgres: TestPostgres;
  beforeAll(async () => void (postgres = await startPostgres()));
  afterAll(() => postgres.stop());

  balancesEqualTheContracts(async () => (await postgres.createDatabase()).env);

  test("the loaders of 100 transfers cost one query", async () => {
    let sent = "";
    const proxy = createServer((client) => {
      const server = connect(postgres.port, "127.0.0.1");
      for (const socket of [client, server]) socket.on("error", () => {});
      client.on("data", (chunk) => (sent += chunk.toString("latin1")));
      client.pipe(server).pipe(client);
    }).listen(0, "127.0.0.1");
    await once(proxy, "listening");
    const { env } = await postgres.createDatabase();
    const proxied = { ...env, ENVIO_PG_PORT: String((proxy.address() as AddressInfo).port) };
    const folder = chain.project();
    const first = startEnvio(folder, ["start"], proxied);
    await chain.indexed(first);
    await first.stop();

    const { client } = chain.anvil;
    await client.setAutomine(false);
    for (let i = 0; i < 20; i++) await chain.token.send("spread", [chain.holders, 7n], chain.holders[i % 5]);
    await client.request({ method: "evm_setBlockGasLimit", params: ["0x10000000"] } as never);
    await client.mine({ blocks: 1 });
    await client.setAutomine(true);
    expect((await client.getLogs({ fromBlock: BigInt(await chain.height()) })).length).toBe(100);

    sent = "";
    const second = startEnvio(folder, ["start"], proxied);
    expect(await chain.indexed(second)).toEqual(await chain.balances());
    await second.stop();
    proxy.close();
    expect(sent.match(/from "public"\."Account" as stored/g)).toHaveLength(1);
  });
});
