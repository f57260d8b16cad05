import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  buildClientSchema,
  buildSchema,
  getIntrospectionQuery,
  lexicographicSortSchema,
  printType,
  validateSchema,
} from "graphql";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { describeWithRecordedData, recordedData } from "../support/shared-data.js";
import { CatalogBuilder, readYaml, SECRET, serveCatalog } from "./hasura-cases.fixture.js";

const read = (path: string) => readFileSync(join(recordedData, "hasura", path), "utf8");

async function introspect(builder: CatalogBuilder, role: string) {
  const server = await serveCatalog(builder.pool, builder);
  const response = await fetch(`${server.origin}/v1/graphql`, {
    method: "POST",
    headers: { "x-hasura-admin-secret": SECRET, "x-hasura-role": role },
    body: JSON.stringify({ query: getIntrospectionQuery() }),
  });
  const { data, errors } = await response.json();
  await server.close();
  expect(errors).toBeUndefined();
  return data;
}

/** Each type as text, with its descriptions, arguments and defaults. */
function printTypes(schema, keep = (_name: string) => true) {
  const types = Object.values(lexicographicSortSchema(schema).getTypeMap());
  return Object.fromEntries(types.filter(({ name }) => keep(name)).map((type) => [type.name, printType(type)]));
}

describeWithRecordedData("Hasura's recorded schemas", () => {
  describeWithPostgres("against the built-in server's", () => {
    let postgres: TestPostgres;
    beforeAll(async () => void (postgres = await startPostgres()));
    afterAll(() => postgres.stop());

    test("Intuition's 19 tables give the same types", async () => {
      const { pool } = await postgres.createDatabase();
      await pool.query(read("intuition/hasura/migrations/intuition/1729947331632_basic_schema/up.sql"));
      const folder = join(recordedData, "hasura/intuition/hasura/metadata/databases/intuition/tables");
      const entries = readdirSync(folder)
        .filter((file) => file.startsWith("public_"))
        .map((file) => readYaml(join(folder, file)));
      const builder = new CatalogBuilder(pool);
      for (const { table, configuration } of entries) await builder.track(table, configuration);
      for (const { table, ...entry } of entries) {
        for (const one of entry.object_relationships ?? []) await builder.relate("object", table, one);
        for (const one of entry.array_relationships ?? []) await builder.relate("array", table, one);
        for (const one of entry.select_permissions ?? []) builder.permit(table, one);
      }
      expect(entries.filter((entry) => entry.select_permissions)).toHaveLength(19);
      const ours = buildClientSchema(await introspect(builder, "anonymous"));
      expect(validateSchema(ours)).toEqual([]);

      // The project also has actions and SQL functions, and it renames its `_by_pk` fields.
      const recorded = buildSchema(read("intuition/schema.graphql"));
      for (const root of [recorded.getQueryType()!, recorded.getSubscriptionType()!]) {
        const fields = root.getFields();
        for (const [name, field] of Object.entries(fields)) {
          if (/^execute function/.test(field.description ?? "")) delete fields[name];
        }
        for (const { configuration } of entries) {
          const custom = configuration.custom_root_fields?.select_by_pk;
          if (fields[custom] === undefined) continue;
          const name = `${configuration.custom_name}_by_pk`;
          fields[name] = { ...fields[custom], name };
          delete fields[custom];
        }
      }
      const expected = printTypes(recorded, (name) => !/^(mutation_root$|Pin)|_args$/.test(name));
      expect(Object.keys(expected).length).toBeGreaterThan(400);
      expect(printTypes(ours)).toEqual(expected);
    });

    test("one table as admin gives the same introspection, in the same order", async () => {
      const { pool } = await postgres.createDatabase();
      await pool.query(
        `create table "user" (id serial primary key, name text, address text, bool boolean, count int, date date, uuid uuid)`,
      );
      const builder = new CatalogBuilder(pool);
      await builder.track("user");
      const { __schema: ours } = await introspect(builder, "admin");
      const answer = JSON.parse(read("introspection/user-table-admin.json"));
      const { __schema: recorded } = answer.data ?? answer;

      const writes =
        /^mutation_root$|_(constraint|conflict|response|updates|update_column|(inc|insert|set|columns)_input)$/;
      const types = recorded.types.filter(({ name }) => !writes.test(name));
      // Hasura describes the fields of its `__` types wrongly, so of those only the names are compared.
      const comparable = (type) =>
        type.name.startsWith("__") ? [type.name, (type.fields ?? type.enumValues).map(({ name }) => name)] : type;
      expect(ours.types.map(comparable)).toEqual(types.map(comparable));
      expect(ours.directives).toEqual(recorded.directives);
      expect(ours.mutationType).toBeNull();
    });
  });
});
