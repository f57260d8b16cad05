import { removeFolders, tempFolder } from "../../scenarios/support/folders.js";
import { withContainers } from "./container-env.js";
import { writeContainerRecord } from "./container-record.js";
import { readContainerSettings } from "./container-settings.js";

afterAll(removeFolders);

function projectWith(running: boolean, startedWith = {}) {
  const root = tempFolder();
  writeContainerRecord(root, { name: "sluice-test", running, settings: readContainerSettings(startedWith) });
  return root;
}

test("running containers are reached with no variable set", () => {
  expect(withContainers(projectWith(true), { OTHER: "kept", ENVIO_PG_USER: "" })).toEqual({
    OTHER: "kept",
    ENVIO_PG_HOST: "127.0.0.1",
    ENVIO_PG_PORT: "5433",
    ENVIO_PG_USER: "postgres",
    ENVIO_PG_PASSWORD: "testing",
    ENVIO_PG_DATABASE: "envio-dev",
    HASURA_EXTERNAL_PORT: "8080",
    HASURA_GRAPHQL_ADMIN_SECRET: "testing",
    HASURA_GRAPHQL_ENDPOINT: "http://127.0.0.1:8080/v1/metadata",
  });
});

test("the settings that they were started with are remembered, and the user's own win", () => {
  const root = projectWith(true, { ENVIO_PG_PORT: "6000", HASURA_EXTERNAL_PORT: "6001" });
  expect(withContainers(root, { ENVIO_POSTGRES_PASSWORD: "mine" })).toMatchObject({
    ENVIO_PG_PORT: "6000",
    ENVIO_PG_PASSWORD: "mine",
    HASURA_GRAPHQL_ENDPOINT: "http://127.0.0.1:6001/v1/metadata",
  });
  const endpoint = { HASURA_GRAPHQL_ENDPOINT: "http://hasura.example/v1/metadata" };
  expect(withContainers(root, endpoint)).toMatchObject(endpoint);
});

test.each([{ DATABASE_URL: "postgres://db.example/mine" }, { ENVIO_PG_HOST: "db.example" }])(
  "nothing is added to %j",
  (env) => expect(withContainers(projectWith(true), env)).toEqual(env),
);

test("nothing is added with no containers, or stopped ones", () => {
  expect(withContainers(tempFolder(), {})).toEqual({});
  expect(withContainers(projectWith(false), {})).toEqual({});
});

test.each(["", "null", "{}"])("a damaged record (%j) is named", (text) => {
  expect(() => withContainers(tempFolder({ ".envio/containers.json": text }), {})).toThrow(
    expect.objectContaining({ at: ".envio/containers.json" }),
  );
});
