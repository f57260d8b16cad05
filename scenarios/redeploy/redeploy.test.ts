import { setTimeout as sleep } from "node:timers/promises";
import { readDigest } from "../../runtime/store/digest.js";
import { subscribe } from "../api/sockets.js";
import { HANDLERS, SCHEMA, startTokenChain, type TokenChain } from "../commands/token-project.js";
import { STAND_IN_SECRET, type StandIn, startStandIn } from "../hasura/stand-in.js";
import { type Envio, runEnvio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, writeFiles } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestDatabase, type TestPostgres } from "../support/postgres.js";
import { eventually } from "../support/wait.js";

const NEW_SCHEMA = `enum Size { SMALL, LARGE }
type Account { id: ID!, balance: BigInt! @index, received: Int! }
type Transfer { id: ID!, size: Size! }`;

/** Under HANG_AT it never gets past that block. */
const NEW_HANDLERS = `import { Token } from "generated";

Token.Transfer.handler(async ({ event, context }) => {
  if (event.block.number >= Number(process.env.HANG_AT)) await new Promise(() => {});
  const { from, to, value } = event.params;
  context.Transfer.set({ id: event.block.number + "-" + event.logIndex, size: value > 1000n ? "LARGE" : "SMALL" });
  for (const [id, change] of [[from, -value], [to, value]] as const) {
    if (BigInt(id) === 0n) continue;
    const { balance = 0n, received = 0 } = (await context.Account.get(id)) ?? {};
    context.Account.set({ id, balance: balance + change, received: received + Number(change > 0n) });
  }
});
`;

describeWithPostgres("a redeploy, by a role that is no superuser", () => {
  let postgres: TestPostgres, database: TestDatabase, chain: TokenChain, hasura: StandIn;
  let env: Record<string, string>, oldProject: string, newProject: string, old: Envio, serve: Envio, next: Envio;
  let subscription: Awaited<ReturnType<typeof subscribe>>;
  const traffic = { isOn: true, isMining: true, answers: 0, failures: [] as string[], loops: [] as Promise<void>[] };
  let mining = Promise.resolve();

  const repeat = (step: () => Promise<unknown>) =>
    traffic.loops.push(
      (async () => {
        while (traffic.isOn) await step().catch((error) => traffic.failures.push(String(error)));
      })(),
    );
  const plan = async (project: string) => {
    const { code, output } = await runEnvio(project, ["plan", "--json"], env);
    return { code, ...JSON.parse(output) };
  };
  const progress = async (schema: string) =>
    (await database.rows(`select "progressBlock" from "${schema}"._meta`))[0].progressBlock;
  const reaches = (schema: string, block: number) => eventually(async () => expect(await progress(schema)).toBe(block));

  /** Stops the chain for a moment, and compares the live tables with a sync of the project from nothing. */
  async function expectFresh(project: string, schema: string) {
    traffic.isMining = false;
    await mining;
    const head = await chain.height();
    const fresh = startEnvio(project, ["start"], { ...env, ENVIO_PG_SCHEMA: schema, ENVIO_HASURA: "false" });
    await Promise.all([reaches(schema, head), reaches("app", head)]);
    await fresh.stop();
    expect(await readDigest(database.pool, "app")).toEqual(await readDigest(database.pool, schema));
    const balances = await chain.balances();
    await eventually(() => {
      const { Account } = subscription.messages.at(-1).payload.data;
      expect(Object.fromEntries(Account.map(({ id, balance }) => [id, balance]))).toEqual(balances);
    });
    traffic.isMining = true;
  }

  function startTraffic() {
    for (const server of [old, serve]) {
      repeat(async () => {
        expect((await server.query("{ Account { id balance } _meta { progressBlock } }")).Account).toHaveLength(5);
        traffic.answers++;
        await sleep(25);
      });
    }
    repeat(async () => {
      expect(await database.rows("select id from app.rich")).toHaveLength(5);
      await sleep(25);
    });
    repeat(async () => {
      if (traffic.isMining) await (mining = chain.token.write("mint", [chain.holders[1], 7n]).then(() => {}));
      await sleep(300);
    });
  }

  beforeAll(async () => {
    [postgres, chain, hasura] = await Promise.all([startPostgres(), startTokenChain(), startStandIn()]);
    database = await postgres.createDatabase();
    await database.rows(`create role indexer login password 'secret'; create role reader login password 'secret';
      grant create on database ${database.env.ENVIO_PG_DATABASE} to indexer`);
    env = { ...database.env, ENVIO_PG_USER: "indexer", ENVIO_PG_PASSWORD: "secret", ENVIO_PG_SCHEMA: "app" };
    oldProject = chain.project();
    newProject = chain.project({
      "config.yaml": `full_batch_size: 1\n${chain.config()}`,
      "schema.graphql": NEW_SCHEMA,
      "src/handlers.ts": NEW_HANDLERS,
    });
    old = startEnvio(oldProject, ["start"], env);
    await chain.indexed(old);
    await database.rows(`set role indexer; create view app.rich as select id from app."Account" where balance > 0;
      grant usage on schema app to reader; grant select on all tables in schema app to reader;
      alter default privileges in schema app grant select on tables to reader; reset role`);
    serve = startEnvio(oldProject, ["serve"], { ...env, ENVIO_PG_USER: "reader" });
    subscription = await subscribe(await serve.apiUrl(), "subscription { Account { id balance } }");
  });

  afterAll(async () => {
    traffic.isOn = false;
    await Promise.all(traffic.loops);
    subscription.socket.terminate();
    await stopAllEnvio();
    await Promise.all([postgres.stop(), chain.anvil.stop(), hasura.close()]);
    removeFolders();
  });

  test("plan says what each edit needs, and changes nothing", async () => {
    const stored = () => database.rows("select * from app.sluice_state");
    const before = await stored();
    const edited = chain.project({ "schema.graphql": SCHEMA.replace("BigInt!", "BigInt! @index, label: String") });
    expect(await plan(edited)).toMatchObject({
      code: 2,
      changes: [
        { needs: "in-place", text: "entity Account: column label is new, and nothing sets it" },
        { needs: "in-place", text: "index Account_balance is new" },
      ],
    });
    writeFiles(edited, { "schema.graphql": SCHEMA, "src/handlers.ts": HANDLERS.replace("+ value", "+ 2n * value") });
    expect(await plan(edited)).toMatchObject({ code: 3, changes: [{ text: "src/handlers.ts has changed" }] });
    const { code, output } = await runEnvio(newProject, ["plan"], { ...env, ENVIO_PG_USER: "reader" });
    expect(code).toBe(4);
    expect(output).toContain("Needs a rebuild:\n  enum Size is new\n  entity Account: column received is new\n");
    expect(output).toContain("Yours, and kept by a redeploy:\n  view app.rich\n");
    expect(await stored()).toEqual(before);
    expect(await runEnvio(newProject, ["plan"], { ...env, ENVIO_PG_SCHEMA: "empty" })).toEqual({
      code: 2,
      output: expect.stringMatching(/Nothing is stored yet\. envio start creates the tables\.\n$/),
    });
  });

  test("a build serves the live version, and resumes after it was killed half-way", async () => {
    startTraffic();
    const killed = startEnvio(newProject, ["start", "--redeploy"], { ...env, HANG_AT: "8" });
    await eventually(async () => expect(await progress("app__next")).toBeGreaterThan(1));
    expect((await killed.query("{ Account { id } }")).Account).toHaveLength(5);
    await expect(killed.query("{ Transfer { id } }")).rejects.toThrow("not found");
    expect((await fetch((await killed.waitFor(/(http:\S+)\/metrics/))[1] + "/readyz")).status).toBe(503);
    await killed.stop("SIGKILL");
    expect(await progress("app__next")).toBeLessThan(8);
    const [{ id }] = await database.rows("select deployment->>'version' as id from app__next.sluice_state");

    for (const table of ["Account", "Transfer", "_meta", "chain_metadata", "raw_events"])
      hasura.tables.add(`app.${table}`);
    const hasuraEnv = { HASURA_GRAPHQL_ENDPOINT: hasura.url, HASURA_GRAPHQL_ADMIN_SECRET: STAND_IN_SECRET };
    next = startEnvio(newProject, ["start", "--redeploy"], (env = { ...env, ...hasuraEnv }));
    await next.waitFor(/The new version is live[^]*view app\.rich/);
    expect(await database.rows("select deployment->>'version' as id from app.sluice_state")).toEqual([{ id }]);
  });

  test("it ends with the digest of a fresh sync, and every API follows", async () => {
    await expectFresh(newProject, "fresh_new");
    for (const server of [old, serve]) {
      await eventually(() =>
        server.query(`{ Transfer(where: { size: { _eq: "LARGE" } }) { id } Account { received } }`),
      );
    }
    expect(JSON.stringify(hasura.metadata)).toContain('{"schema":"app","name":"Transfer"}');
    await old.waitFor(/This version has been replaced/);
    const head = await chain.height();
    await eventually(async () => expect(await progress("app__previous")).toBeGreaterThan(head));
  });

  test("one command rolls back, and each process goes on with its own tables", async () => {
    expect(await runEnvio(newProject, ["rollback"], env)).toMatchObject({ code: 0 });
    expect(JSON.stringify(hasura.metadata)).not.toContain("Transfer");
    await next.waitFor(/This version has been replaced/);
    await expectFresh(oldProject, "fresh_old");
  });

  test("a restart does not undo the rollback, and pruning waits for that process to stop", async () => {
    await next.stop();
    next = startEnvio(newProject, ["start", "--redeploy"], env);
    await next.waitFor(/This version has been replaced[^]*Chain 31337/);
    // Were it ready, a rolling update back to this project would stop the live version's only writer.
    expect((await fetch((await next.waitFor(/(http:\S+)\/metrics/))[1] + "/readyz")).status).toBe(503);
    expect(await runEnvio(newProject, ["prune"], env)).toMatchObject({
      code: 1,
      output: expect.stringContaining("is still being indexed"),
    });
    expect(await next.stop()).toMatchObject({ code: 0 });
    expect(await runEnvio(newProject, ["prune"], env)).toMatchObject({ code: 0 });
    expect(await database.rows("select from pg_namespace where starts_with(nspname, 'app__')")).toEqual([]);
    expect(await plan(oldProject)).toMatchObject({ code: 0, versions: [{ slot: "live", isThisProject: true }] });
  });

  test("under --exit-at-end, Hasura is updated before the process exits", async () => {
    const ending = chain.config().replace(/( +)start_block: \d+/, `$&\n$1end_block: ${await chain.height()}`);
    const project = chain.project({
      "config.yaml": ending,
      "schema.graphql": NEW_SCHEMA,
      "src/handlers.ts": NEW_HANDLERS,
    });
    const other = { ...env, ENVIO_PG_SCHEMA: "fresh_old" };
    const started = startEnvio(project, ["start", "--redeploy", "--exit-at-end"], other);
    // Hasura sees the tables only once the indexing is over.
    await started.waitFor(/The new version is live[^]*Hasura cannot expose the tables/);
    await eventually(() =>
      database.rows("select from fresh_old.sluice_heartbeats").then((rows) => expect(rows).toEqual([])),
    );
    for (const table of ["Account", "Transfer", "_meta", "chain_metadata", "raw_events"])
      hasura.tables.add(`fresh_old.${table}`);
    await started.waitFor(/Every chain has reached its end block/);
    expect(JSON.stringify(hasura.metadata)).toContain('{"schema":"fresh_old","name":"Transfer"}');
  });

  test("no request failed meanwhile", () => {
    expect(traffic.failures).toEqual([]);
    expect(traffic.answers).toBeGreaterThan(100);
    expect(subscription.messages.filter(({ type, payload }) => type !== "next" || payload.errors)).toEqual([]);
  });
});
