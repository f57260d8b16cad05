import { existsSync } from "node:fs";
import { join } from "node:path";
import { projectFiles } from "../../cli/init/project-files.js";
import { STAND_IN_SECRET, type StandIn, startStandIn } from "../hasura/stand-in.js";
import { startAnvil } from "../support/anvil.js";
import { runEnvio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, repositoryRoot, tempFolder, writeFiles } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { eventually } from "../support/wait.js";
import { standInDocker } from "./stand-in-docker.js";

afterEach(stopAllEnvio);
afterAll(removeFolders);

const choices = { folder: "", name: "test", template: "blank", language: "typescript" } as const;
const newProject = () => tempFolder(Object.fromEntries(projectFiles(choices, "file:unused")));

/** With none of the harness's ports, which a user would not have set. */
const UNSET = { HASURA_EXTERNAL_PORT: undefined };
const envio = (project: string, command: string, env = {}) =>
  runEnvio(project, command.split(" "), { ...UNSET, ...env });

async function succeed(...args: Parameters<typeof envio>) {
  const result = await envio(...args);
  expect(result).toMatchObject({ code: 0 });
  return result.output;
}

describe("with a stand-in for Docker", () => {
  test("up, down and stop act on one compose project, and only stop deletes its data", async () => {
    const [project, docker] = [newProject(), standInDocker()];
    const output = await succeed(project, "local docker up", { ...docker.env, ENVIO_PG_PASSWORD: "p@ss/$ word" });
    expect(output).toContain("http://127.0.0.1:8080/console");
    expect(output).not.toContain("p@ss");
    await succeed(project, "local docker down", docker.env);
    expect(await succeed(project, "stop", docker.env)).toContain("deleted their database");
    expect(await succeed(project, "local docker down", docker.env)).toContain("no containers");

    const [up] = docker.calls();
    const name = up.args[2];
    expect(name).toMatch(/^sluice-[a-z0-9-]+$/);
    const compose = ["compose", "--project-name", name, "--file", join(repositoryRoot, "docker/compose.dev.yaml")];
    expect(docker.calls().map(({ args }) => args)).toEqual([
      [...compose, "up", "--detach", "--wait"],
      [...compose, "down"],
      [...compose, "down", "--volumes"],
    ]);
    expect(up.env).toMatchObject({
      ENVIO_PG_PASSWORD: "p@ss/$ word",
      HASURA_GRAPHQL_DATABASE_URL: "postgres://postgres:p%40ss%2F%24%20word@postgres:5432/envio-dev",
    });
  });

  test("docker-compose serves where Docker has no compose command", async () => {
    const docker = standInDocker({ programs: ["docker", "docker-compose"], failsOn: /^compose/ });
    await succeed(newProject(), "local docker up", docker.env);
    expect(docker.calls()).toMatchObject([{ program: "docker-compose" }]);
  });

  test.each([
    ["local docker up", { programs: [] }, "Docker is not installed"],
    ["local docker up", { failsOn: /^info/ }, "No Docker engine answers (see `docker info`)"],
    ["local docker up", { failsOn: /^compose/ }, "Docker Compose is not installed"],
    ["dev --docker", { programs: [] }, "Docker is not installed"],
  ])("%s says in one sentence what is missing and how to do without (%#)", async (command, options, cause) => {
    const project = newProject();
    expect(await envio(project, command, standInDocker(options).env)).toEqual({
      code: 1,
      output: `error: ${cause}, so run \`envio dev\` without it, on the embedded database and the built-in API.\n`,
    });
    expect(existsSync(join(project, ".envio/containers.json"))).toBe(false);
  });

  test("after a failed start the embedded database is used, and stop clears both", async () => {
    const [project, docker] = [newProject(), standInDocker({ failsOn: / up / })];
    expect(await envio(project, "local docker up", docker.env)).toMatchObject({
      code: 1,
      output: expect.stringContaining("If a port is taken"),
    });
    expect(await succeed(project, "local db-migrate up")).toContain("the embedded database");

    writeFiles(project, { "schema.graphql": "type Other { id: ID! }" });
    expect(await envio(project, "local db-migrate up")).toMatchObject({ code: 1 });
    await succeed(project, "stop", docker.env);
    expect(docker.calls().at(-1)?.args.slice(-2)).toEqual(["down", "--volumes"]);
    await succeed(project, "local db-migrate up");
  });
});

describeWithPostgres("with a real PostgreSQL where the container's would be", () => {
  let postgres: TestPostgres;
  let hasura: StandIn;
  const trackedTables = () => hasura.metadata.sources.flatMap(({ tables }) => tables.map(({ table }) => table.name));
  beforeAll(async () => {
    postgres = await startPostgres();
  });
  beforeEach(async () => {
    hasura = await startStandIn();
    for (const name of ["Change", "_meta", "chain_metadata", "raw_events"]) hasura.tables.add(`public.${name}`);
  });
  afterEach(() => hasura.close());
  afterAll(() => postgres.stop());

  async function setUp() {
    const database = await postgres.createDatabase();
    const settings = {
      ...standInDocker().env,
      ...database.env,
      HASURA_EXTERNAL_PORT: new URL(hasura.url).port,
      HASURA_GRAPHQL_ADMIN_SECRET: STAND_IN_SECRET,
    };
    const has = async (table: string) =>
      (await database.rows("select to_regclass($1) t", [`"${table}"`]))[0].t !== null;
    return { project: newProject(), database, settings, has };
  }

  test("after up, db-migrate uses both containers with no variable set", async () => {
    const { project, database, settings, has } = await setUp();
    await succeed(project, "local docker up", settings);
    await succeed(project, "local db-migrate up");
    expect(trackedTables()).toContain("Change");

    await database.rows(`create table mine (id int); insert into "Change" (id, author, value) values ('1', 'a', 1)`);
    await succeed(project, "local db-migrate up");
    expect(await database.rows(`select id from "Change"`)).toEqual([{ id: "1" }]);

    writeFiles(project, { "schema.graphql": "type Change { id: ID! note: String }" });
    expect(await envio(project, "local db-migrate up")).toMatchObject({
      code: 1,
      output: expect.stringContaining("envio local db-migrate setup"),
    });
    await succeed(project, "local db-migrate setup");
    expect(await database.rows(`select id, note from "Change"`)).toEqual([]);

    writeFiles(project, { "config.yaml": "broken: [" });
    await succeed(project, "local db-migrate down");
    expect([await has("Change"), await has("mine")]).toEqual([false, true]);
  });

  test("dev --docker starts them, creates the tables and leaves GraphQL to Hasura", async () => {
    const { project, settings, has } = await setUp();
    const anvil = await startAnvil();
    try {
      const dev = startEnvio(project, ["dev", "--docker"], { ...settings, ENVIO_RPC_URL_31337: anvil.url });
      expect(await dev.apiUrl()).toBe(`${hasura.url}/v1/graphql`);
      await eventually(() => expect(trackedTables()).toContain("Change"));
      expect(await has("Change")).toBe(true);
      expect(await dev.stop()).toMatchObject({ code: 0 });
    } finally {
      await anvil.stop();
    }
  });

  test("stop leaves a database that the user configured", async () => {
    const { project, database, has } = await setUp();
    await succeed(project, "local db-migrate up", database.env);
    expect(await succeed(project, "stop", database.env)).toContain("left as it is");
    expect(await has("Change")).toBe(true);
  });
});
