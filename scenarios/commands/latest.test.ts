import { type Envio, runEnvio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, writeFiles } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { eventually } from "../support/wait.js";
import { startTokenChain, type TokenChain } from "./token-project.js";

describeWithPostgres("start_block: latest", () => {
  let [chain, postgres] = [] as unknown as [TokenChain, TestPostgres];
  beforeAll(async () => void ([chain, postgres] = await Promise.all([startTokenChain(), startPostgres()])));
  afterAll(async () => {
    await stopAllEnvio();
    await Promise.all([chain.anvil.stop(), postgres.stop()]);
    removeFolders();
  });

  /** Each block from the 7th on has five transfers. */
  async function reaches(envio: Envio, startBlock: number, progressBlock: number) {
    await eventually(async () =>
      expect(await envio.query("{ _meta { startBlock progressBlock eventsProcessed } }")).toEqual({
        _meta: [{ startBlock, progressBlock, eventsProcessed: 5 * (progressBlock - startBlock + 1) }],
      }),
    );
    await envio.stop();
  }

  test("is resolved once, holds over restarts, and moves only with a reset", async () => {
    const { env } = await postgres.createDatabase();
    const config = (keys = "") => chain.config(keys).replace("start_block: 0", "start_block: latest");
    const folder = chain.project({ "config.yaml": config() });
    await reaches(startEnvio(folder, ["start"], env), 11, 11);
    await chain.trade();
    await reaches(startEnvio(folder, ["dev"], env), 11, 16);
    await reaches(startEnvio(folder, ["start", "-r"], env), 16, 16);

    writeFiles(folder, { "config.yaml": config("end_block: 12") });
    expect(await runEnvio(folder, ["local", "db-migrate", "setup"], env)).toEqual({
      code: 1,
      output: expect.stringContaining('end_block 12 is before its start_block "latest", which is block 16.'),
    });
  });
});
