import { readPublicAccess } from "./catalog.js";
import { exposureWarning, readApiSettings } from "./settings.js";

test("the defaults are Envio's, on loopback", () => {
  expect(readApiSettings({})).toMatchObject({ host: "127.0.0.1", port: 8080, adminSecret: "testing" });
  expect(readPublicAccess({})).toEqual({ rowLimit: undefined, aggregates: [] });
});

test.each(['["A", "B"]', "A&B", " A & B "])("public aggregates can be written as %s", (value) => {
  expect(readPublicAccess({ ENVIO_HASURA_PUBLIC_AGGREGATE: value }).aggregates).toEqual(["A", "B"]);
});

test.each(["[A]", "[1]", "A,B"])("%s is no list of entities", (value) => {
  expect(() => readPublicAccess({ ENVIO_HASURA_PUBLIC_AGGREGATE: value })).toThrow("must be a list of entity names");
});

test("the default secret draws a warning anywhere but on loopback", () => {
  for (const address of ["0.0.0.0", "::", "192.0.2.1", "::1:1"]) {
    expect(exposureWarning(address, "testing")).toMatch(/^INSECURE.*Set HASURA_GRAPHQL_ADMIN_SECRET/);
    expect(exposureWarning(address, "s3cret")).toBeUndefined();
  }
  for (const address of ["127.0.0.1", "127.8.0.2", "::1"]) expect(exposureWarning(address, "testing")).toBeUndefined();
});
