import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { removeFolders, repositoryRoot, tempFolder } from "../support/folders.js";
import { describeIf } from "../support/needs.js";

afterAll(removeFolders);

const compose = [["docker", "compose"], ["docker-compose"]].find(
  ([program, ...args]) => spawnSync(program, [...args, "version"]).status === 0,
);

/** Compose's own reading of a file, in a project with this `.env`. It needs no engine. */
function resolveFile(file: string, dotEnv = "", ...overlays: string[]) {
  const [program, ...args] = compose!;
  const files = [file, ...overlays].flatMap((name) => ["-f", join(repositoryRoot, "docker", name)]);
  const flags = ["--project-directory", tempFolder({ ".env": dotEnv }), ...files];
  const { status, stdout, stderr } = spawnSync(program, [...args, ...flags, "config", "--format", "json"], {
    encoding: "utf8",
    env: { PATH: process.env.PATH, HOME: process.env.HOME },
  });
  return { stderr, services: status === 0 ? JSON.parse(stdout).services : undefined };
}

const STRONG = "0123456789abcdef";
const secrets = (password: string, secret: string) =>
  `ENVIO_PG_PASSWORD='${password}'\nHASURA_GRAPHQL_ADMIN_SECRET='${secret}'\n`;

describeIf(compose !== undefined, "Docker Compose (no engine)")("the compose files", () => {
  test.each(["compose.dev.yaml", "compose.prod.yaml"])("%s pins, checks and configures its services", (file) => {
    const { stderr, services } = resolveFile(file, secrets(STRONG, STRONG));
    expect(stderr).toBe("");
    for (const name of ["postgres", "hasura"]) {
      expect(services[name]).toMatchObject({ image: expect.stringMatching(/:v?\d+\.\d+/), healthcheck: {} });
    }
    expect(services.hasura.environment).toMatchObject({
      HASURA_GRAPHQL_ADMIN_SECRET: STRONG,
      HASURA_GRAPHQL_UNAUTHORIZED_ROLE: "public",
      HASURA_GRAPHQL_STRINGIFY_NUMERIC_TYPES: "true",
      HASURA_GRAPHQL_ENABLE_TELEMETRY: "false",
      HASURA_GRAPHQL_CONSOLE_ASSETS_DIR: "/srv/console-assets",
    });
  });

  test("development publishes its ports on loopback only", () => {
    const { services } = resolveFile("compose.dev.yaml");
    expect(services.postgres.ports).toMatchObject([{ host_ip: "127.0.0.1", published: "5433" }]);
    expect(services.hasura.ports).toMatchObject([{ host_ip: "127.0.0.1", published: "8080" }]);
  });

  test("production publishes Hasura alone, and gives the indexer its .env but its own database", () => {
    const dotEnv = `${secrets(STRONG, STRONG)}ENVIO_RPC_URL_1=http://node.example\nDATABASE_URL=postgres://dev.example`;
    const { services } = resolveFile("compose.prod.yaml", dotEnv);
    expect(Object.keys(services).filter((name) => services[name].ports)).toEqual(["hasura"]);
    expect(services.indexer.environment).toMatchObject({
      ENVIO_RPC_URL_1: "http://node.example",
      DATABASE_URL: "",
      ENVIO_PG_PASSWORD: services.postgres.environment.POSTGRES_PASSWORD,
      ENVIO_PG_DATABASE: services.postgres.environment.POSTGRES_DB,
    });
    expect(existsSync(services.indexer.build.dockerfile.replace("node_modules/envio", repositoryRoot))).toBe(true);
  });

  test("monitoring needs a password, is published on loopback only, and mounts files that the package has", () => {
    const resolve = (dotEnv = "") =>
      resolveFile("compose.prod.yaml", secrets(STRONG, STRONG) + dotEnv, "compose.monitoring.yaml");
    expect(resolve().stderr).toContain("required variable GRAFANA_PASSWORD is missing");
    const { prometheus, grafana } = resolve(`GRAFANA_PASSWORD=${STRONG}`).services;
    expect([prometheus.ports, grafana.ports]).toMatchObject([undefined, [{ host_ip: "127.0.0.1" }]]);
    const mounted = [...prometheus.volumes, ...grafana.volumes].filter(({ type }) => type === "bind");
    expect(mounted.map(({ source }) => source.split("node_modules/envio/docker/monitoring/")[1]).sort()).toEqual(
      readdirSync(join(repositoryRoot, "docker/monitoring")).sort(),
    );
  });

  test.each([
    [secrets("", STRONG), "ENVIO_PG_PASSWORD"],
    [secrets(STRONG, ""), "HASURA_GRAPHQL_ADMIN_SECRET"],
  ])("production refuses a missing secret (%#)", (dotEnv, name) => {
    const { stderr, services } = resolveFile("compose.prod.yaml", dotEnv);
    expect(services).toBeUndefined();
    expect(stderr).toContain(`required variable ${name} is missing`);
  });

  test.each([
    [STRONG, `${STRONG} /@`, ""],
    ["testing", STRONG, "ENVIO_PG_PASSWORD is a default"],
    [STRONG, "testing", "HASURA_GRAPHQL_ADMIN_SECRET is a default"],
    [`${STRONG}@host/`, STRONG, "ENVIO_PG_PASSWORD goes into a URL"],
  ])("production's check of %j and %j says %j", (password, secret, message) => {
    const { services } = resolveFile("compose.prod.yaml", secrets(password, secret));
    expect(services.postgres.depends_on["check-secrets"].condition).toBe("service_completed_successfully");
    for (const name of ["hasura", "indexer"]) expect(services[name].depends_on).toHaveProperty("postgres");

    const { entrypoint, environment } = services["check-secrets"];
    const [program, ...args] = entrypoint.map((part: string) => part.split("$$").join("$"));
    const { status, stderr } = spawnSync(program, args, { encoding: "utf8", env: environment });
    expect(stderr).toContain(message);
    expect(status).toBe(message === "" ? 0 : 1);
  });
});

test("the image runs as a user other than root, and takes in no .env", () => {
  const read = (file: string) => readFileSync(join(repositoryRoot, "docker", file), "utf8");
  expect(
    read("Dockerfile")
      .split(/^FROM /m)
      .at(-1),
  ).toMatch(/^USER node$/m);
  expect(read("Dockerfile.dockerignore").split("\n")).toContain("**/.env");
});

test("production keeps the caches on volumes, in folders that the image gives to its user", () => {
  const read = (file: string) => readFileSync(join(repositoryRoot, "docker", file), "utf8");
  const { services, volumes } = parse(read("compose.prod.yaml"));
  const names = ["metadata", "chain-cache"];
  expect(services.indexer.volumes).toEqual(names.map((name) => `${name}:/app/.envio/${name}`));
  expect(Object.keys(volumes)).toEqual(expect.arrayContaining(names));
  expect(read("Dockerfile")).toContain("mkdir -p .envio/metadata .envio/chain-cache && chown -R node:node .");
});
