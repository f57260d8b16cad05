import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { parse } from "yaml";
import { hasuraProjectFiles } from "../../cli/hasura/project-files.js";
import { readSchema } from "../../cli/project/read-schema.fixture.js";
import { catalogOf, readPublicAccess } from "../../runtime/api/catalog.js";
import { mergeMetadata } from "../../runtime/api/hasura/merge-metadata.js";
import { metadataOf } from "../../runtime/api/hasura/metadata.js";
import { readCliFolder } from "../hasura/cli-folder.js";
import { STAND_IN_SECRET, startStandIn } from "../hasura/stand-in.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeWithRecordedData, recordedData } from "../support/shared-data.js";

const SDL = `
  "Holds: tokens." type Account { id: ID! "In wei." lastBalance: BigInt! on: [Token!]! @derivedFrom(field: "y") }
  type Token { id: ID! y: Account! }`;
const env = { ENVIO_HASURA_RESPONSE_LIMIT: "100", ENVIO_HASURA_PUBLIC_AGGREGATE: "Token" };
const schema = readSchema(SDL, { snakeCaseColumns: true });
const catalog = catalogOf({ schemaName: "public", schema, chainIds: [1] }, readPublicAccess(env));

const recorded = (path: string) => readFileSync(join(recordedData, "hasura", path), "utf8");

/** The published schema lets misspelt keys through, so each object that lists its keys is closed. */
function compileSchema() {
  const { components } = JSON.parse(recorded("metadata.openapi.json"), (_key, node) => {
    if (typeof node !== "object" || node === null) return node;
    if (node.maximum === Infinity) delete node.maximum;
    if (node.nullable === true && node.type === undefined) delete node.nullable;
    if (node.type === "object" && node.properties) node.additionalProperties ??= false;
    return node;
  });
  const validate = new Ajv({ strict: false }).compile({ components, $ref: "#/components/schemas/MetadataV3" });
  return (document: unknown) => (validate(document) ? [] : validate.errors);
}

afterAll(removeFolders);

describeWithRecordedData("Hasura's metadata", () => {
  test("ours fits Hasura's schema, alone and merged, and a misspelt key does not", () => {
    const errorsOf = compileSchema();
    const ours = metadataOf(catalog);
    expect(errorsOf(ours)).toEqual([]);
    expect(errorsOf(mergeMetadata(ours, catalog, "public").metadata)).toEqual([]);
    for (const key of ["allow_aggregations", "column_config", "column_mapping", "comment"]) {
      expect(errorsOf(JSON.parse(JSON.stringify(ours).replace(`"${key}"`, '"misspelt"')))).not.toEqual([]);
    }
  });

  test("merging into a recorded document only adds our tables", () => {
    const theirs = JSON.parse(recorded("cli-project/want.json"));
    const { metadata } = mergeMetadata(structuredClone(theirs), catalog, "public");
    theirs.sources[0].tables.push(...metadataOf(catalog).sources[0].tables);
    expect(metadata).toEqual(theirs);
  });

  test("a reader that agrees with hasura-cli on its own project finds our document in our folder", () => {
    expect(readCliFolder(join(recordedData, "hasura/cli-project"))).toEqual(
      JSON.parse(recorded("cli-project/want.json")),
    );
    const files = hasuraProjectFiles({ schema, chains: [{ id: 1 }] }, env);
    expect(readCliFolder(tempFolder(files))).toEqual(metadataOf(catalog));
  });

  test("the stand-in answers as the recorded cases do", async () => {
    const hasura = await startStandIn();
    const recordedCase = (name: string) => parse(recorded(`cases/v1/metadata/${name}.yaml`));
    const call = async (query: object) => {
      const headers = { "x-hasura-admin-secret": STAND_IN_SECRET };
      const response = await fetch(`${hasura.url}/v1/metadata`, {
        method: "POST",
        headers,
        body: JSON.stringify(query),
      });
      return { status: response.status, response: await response.json() };
    };
    // The recorded requests use the older document format, so their tables are restated in the current one.
    const replace = ({ query }, tables: object[]) =>
      call({
        ...query,
        args: { ...query.args, metadata: { version: 3, sources: [{ name: "default", kind: "postgres", tables }] } },
      });
    const table = (name: string) => ({ schema: "public", name });
    const using = { manual_configuration: { remote_table: table("author") } };

    try {
      hasura.tables.add("public.article");
      const reload = recordedCase("reload_metadata");
      expect(await call(reload.query)).toEqual({ status: reload.status, response: reload.response });

      const consistent = recordedCase("replace_metadata_allow_inconsistent");
      const fine = await replace(consistent, [{ table: table("article") }]);
      expect(fine).toEqual({ status: consistent.status, response: consistent.response });

      const broken = recordedCase("replace_metadata_allow_inconsistent_inconsistent");
      broken.response.inconsistent_objects[1].definition.using = using;
      const tables = [
        { table: table("foobar") },
        { table: table("article"), object_relationships: [{ name: "author", using }] },
      ];
      expect(await replace(broken, tables)).toEqual({ status: broken.status, response: broken.response });
    } finally {
      await hasura.close();
    }
  });
});
