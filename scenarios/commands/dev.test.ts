import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Envio, runEnvio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, writeFiles } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { eventually } from "../support/wait.js";
import { SCHEMA, startTokenChain, type TokenChain } from "./token-project.js";

let chain: TokenChain;
beforeAll(async () => void (chain = await startTokenChain()));
afterEach(stopAllEnvio);
afterAll(async () => {
  await chain.anvil.stop();
  removeFolders();
});

/** Adds `STEP` to one row for every event, so the row tells which code has seen how many. */
const counting = {
  "src/handlers.ts": `import { Token } from "generated";
import { STEP } from "./step";

Token.Transfer.handler(async ({ context }) => {
  const { balance } = await context.Account.getOrCreate({ id: "total", balance: 0n });
  context.Account.set({ id: "total", balance: balance + STEP });
  context.log.info("handled");
});
`,
  "src/step.ts": "export const STEP = 1n;",
};

const shows = (envio: Envio, total: number) =>
  eventually(async () =>
    expect(await envio.query("{ Account { balance } }")).toEqual({ Account: [{ balance: `${total}` }] }),
  );

/** Saves the files, and waits for what that makes it print. */
function save(envio: Envio, folder: string, files: Record<string, string>, pattern: RegExp) {
  const from = envio.output().length;
  writeFiles(folder, files);
  return envio.waitFor(pattern, from);
}

test("on the embedded database, each save indexes again, and a broken one leaves the rows and keeps watching", async () => {
  const folder = chain.project(counting);
  const envio = startEnvio(folder, ["dev"]);
  await shows(envio, 30);

  const hanging = `console.log("hanging"); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`;
  await save(envio, folder, { "src/step.ts": `${hanging} export const STEP = 9n;` }, /hanging/);
  writeFiles(folder, { "src/step.ts": "export const STEP = 2n;" });
  await shows(envio, 60);

  await save(
    envio,
    folder,
    { "src/step.ts": "export const STEP = ;" },
    /error src\/step\.ts:1.*[^]*Watching for a change/,
  );
  await save(envio, folder, { "schema.graphql": "type Account { id: ID! balance: Big }" }, /error schema\.graphql:1/);
  await shows(envio, 60);

  writeFiles(folder, {
    "src/step.ts": "export const STEP = 3n;",
    "schema.graphql": SCHEMA.replace("}", "note: String }"),
  });
  await shows(envio, 90);
  await envio.waitFor(/The project loads again/);
  expect(await envio.query("{ Account { note } }")).toEqual({ Account: [{ note: null }] });

  const throwing = counting["src/handlers.ts"].replace(`context.log.info("handled")`, `throw new Error("boom")`);
  await save(
    envio,
    folder,
    { "src/handlers.ts": throwing },
    /src\/handlers\.ts:7:\d+: The handler of Token.Transfer failed.*: boom\n {2}Nothing of the unfinished batch/,
  );
  writeFiles(folder, { "src/handlers.ts": counting["src/handlers.ts"], "config.yaml": chain.config("end_block: 6") });
  await shows(envio, 15);
  expect((await envio.stop("SIGINT")).code).toBe(0);

  const unchanged = startEnvio(folder, ["dev"]);
  await unchanged.waitFor(/block 6 of 6/);
  await shows(unchanged, 15);
  expect((await unchanged.stop()).output).not.toContain("handled");

  writeFiles(folder, { "src/step.ts": "export const STEP = 4n;" });
  await shows(startEnvio(folder, ["dev"]), 20);
}, 240_000);

test("a mistake in the config ends it at once", async () => {
  const { code, output } = await runEnvio(chain.project({ "config.yaml": "name: x\nnetworks: 5\n" }), ["dev"]);
  expect([code, output]).toEqual([1, expect.stringMatching(/^error: config\.yaml:2/)]);
});

describeWithPostgres("envio dev on PostgreSQL", () => {
  let postgres: TestPostgres;
  beforeAll(async () => void (postgres = await startPostgres()));
  afterAll(() => postgres.stop());

  test("it never resets without -r", async () => {
    const { env } = await postgres.createDatabase();
    const folder = chain.project(counting);
    const envio = startEnvio(folder, ["dev"], env);
    await shows(envio, 30);
    await save(envio, folder, { "src/step.ts": "export const STEP = 2n;" }, /The rows so far stay/);
    await save(envio, folder, { "schema.graphql": SCHEMA.replace("}", "note: String }") }, /column note is new/);
    await shows(envio, 30);
    await envio.stop();
    expect(await runEnvio(folder, ["dev"], env)).toEqual({
      code: 1,
      output: expect.stringContaining("column note is new"),
    });

    const restarted = startEnvio(folder, ["dev", "-r"], env);
    await shows(restarted, 60);
    writeFiles(folder, { "src/step.ts": "export const STEP = 3n;" });
    await shows(restarted, 90);
  }, 240_000);

  test("it writes a stub for a missing handler, and runs it", async () => {
    const folder = chain.project({ "config.yaml": chain.config().replace("handlers.ts", "new.ts") });
    const envio = startEnvio(folder, ["dev"], (await postgres.createDatabase()).env);
    await envio.waitFor(/Wrote a handler stub.*src\/new\.ts[^]*30 events/);
    expect(existsSync(join(folder, "src/new.ts"))).toBe(true);
  });
});
