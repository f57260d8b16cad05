import { removeFolders, tempFolder } from "../../scenarios/support/folders.js";
import { readSchemaName, readServerSettings } from "./database-settings.js";

const read = (env) => readServerSettings(env, "/");

afterAll(removeFolders);

test.each([
  {},
  { ENVIO_PG_SCHEMA: "x" },
  { ENVIO_PG_MAX_CONNECTIONS: "3" },
  { SSL_MODE: "on" },
  { ENVIO_PG_HOST: " " },
])("%j means the embedded database", (env) => expect(read(env)).toBeUndefined());

test("one variable is enough, and the rest are Envio's defaults", () => {
  expect(read({ ENVIO_PG_PORT: "6000" }).server).toEqual({
    host: "localhost",
    port: 6000,
    user: "postgres",
    password: "testing",
    database: "envio-dev",
    tls: false,
  });
});

test("older names count, after the newer ones", () => {
  const env = {
    PG_HOST: "old",
    PG_USER: "old",
    ENVIO_PG_USER: "new",
    ENVIO_POSTGRES_PASSWORD: " p ",
    SSL_MODE: "require",
  };
  expect(read(env).server).toMatchObject({ host: "old", user: "new", password: " p ", tls: { verify: "none" } });
});

test("ENVIO_PG_HOST beats DATABASE_URL, which beats the other variables", () => {
  const DATABASE_URL = "postgres://u:p@url/d";
  expect(read({ DATABASE_URL, ENVIO_PG_HOST: "own" }).server).toMatchObject({ host: "own", user: "postgres" });
  expect(read({ DATABASE_URL, ENVIO_PG_PORT: "1" }).server).toMatchObject({ host: "url", port: 5432 });
});

test.each([
  [
    "postgresql://me:p%40%2F@[::1]:6543/caf%C3%A9",
    { user: "me", password: "p@/", host: "::1", port: 6543, database: "café" },
  ],
  ["postgres://me:a@b@host", { password: "a@b", host: "host", database: "me" }],
  ["postgres://me@/db?host=/run/postgresql", { host: "/run/postgresql", database: "db", password: "" }],
  ["postgres://host/db?sslmode=verify-full&options=endpoint%3Dx", { tls: { verify: "full" }, options: "endpoint=x" }],
  ["postgres://host/db?sslmode=disable", { tls: false }],
  ["postgres://host/db?sslrootcert=system", { tls: { verify: "full" } }],
])("reads %s", (DATABASE_URL, server) => expect(read({ DATABASE_URL }).server).toMatchObject(server));

test("an authority's file is read from the project's folder, and makes `require` check it", () => {
  const DATABASE_URL = "postgres://host/db?sslmode=require&sslrootcert=ca.pem";
  const { server } = readServerSettings({ DATABASE_URL }, tempFolder({ "ca.pem": "PEM" }));
  expect(server.tls).toEqual({ verify: "authority", ca: "PEM" });
  expect(() => readServerSettings({ DATABASE_URL }, tempFolder())).toThrow("sslrootcert file of DATABASE_URL, ca.pem,");
});

test.each([
  "mysql://u:hunter2@h/d",
  "postgres://u:1/hunter2@h/d",
  "postgres://u:1?hunter2@h/d",
  "postgres://u:1#hunter2@h/d",
  "postgres://u:hunter2%@h/d",
])("refuses %s without quoting it", (DATABASE_URL) => {
  expect(() => read({ DATABASE_URL })).toThrow(/^DATABASE_URL is not a PostgreSQL URL\.$/);
});

test("bad values name their variable", () => {
  expect(() => read({ ENVIO_PG_PORT: "x" })).toThrow("ENVIO_PG_PORT must be a whole number");
  expect(() => read({ ENVIO_PG_SSL_MODE: "maybe" })).toThrow("ENVIO_PG_SSL_MODE must be one of");
  expect(() => readSchemaName({ ENVIO_PG_SCHEMA: "é".repeat(32) })).toThrow("ENVIO_PG_SCHEMA is longer");
  expect(() => readSchemaName({ ENVIO_PG_SCHEMA: "pg_x" })).toThrow("PostgreSQL keeps that name");
});

test("the schema's name", () => {
  expect(readSchemaName({})).toBe("public");
  expect(readSchemaName({ ENVIO_PG_PUBLIC_SCHEMA: "old" })).toBe("old");
  expect(readSchemaName({ ENVIO_PG_PUBLIC_SCHEMA: "old", ENVIO_PG_SCHEMA: "new" })).toBe("new");
});
