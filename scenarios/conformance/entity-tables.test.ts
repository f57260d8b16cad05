// The files in entity-tables/ are what `describeTables` gave after Envio 3.14.0 had indexed this project and chain.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Anvil, startAnvil } from "../support/anvil.js";
import { runEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { describeTables, stageDepot } from "./entity-tables.fixture.js";

const OPTIONS = `disable_default_cross_chain: true
address_format: lowercase
storage: { postgres: { column_name_format: snake_case } }`;

describeWithPostgres("entity tables have Envio's names, keys, types and rows", () => {
  let anvil: Anvil;
  let postgres: TestPostgres;
  let project: Awaited<ReturnType<typeof stageDepot>>;
  beforeAll(async () => {
    [anvil, postgres] = await Promise.all([startAnvil(), startPostgres()]);
    project = await stageDepot(anvil);
  });
  afterAll(async () => {
    await Promise.all([anvil.stop(), postgres.stop()]);
    removeFolders();
  });

  test.each([
    ["by default", "default.txt", "", {}],
    ["per chain, in snake case and with no API", "options.txt", OPTIONS, { ENVIO_HASURA: "false" }],
  ])("%s", async (_title, file, settings, env) => {
    const database = await postgres.createDatabase();
    const run = await runEnvio(tempFolder(project(settings)), ["start", "--exit-at-end"], { ...database.env, ...env });
    expect(run).toMatchObject({ code: 0 });
    const recorded = readFileSync(join(__dirname, "entity-tables", file), "utf8");
    expect(await describeTables(database)).toEqual(recorded.trimEnd().split("\n"));
  });
});
