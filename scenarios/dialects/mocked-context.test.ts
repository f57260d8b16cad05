import { ensureGenerated } from "../../cli/codegen/ensure-generated.js";
import { loadProject } from "../../cli/project/load-project.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { typeCheck } from "./type-check.fixture.js";

const V2 = { head: "compat: 2.32.0\nnetworks", type: 'import("generated").handlerContext', getWhere: "{}" };
const V3 = { head: "chains", type: 'import("envio").EvmOnEventContext', getWhere: "fake" };

async function problems({ head, type, getWhere }: typeof V2, method: string) {
  const directory = tempFolder({
    "config.yaml": `name: sample
${head}:
  - { id: 1, start_block: 0, contracts: [{ name: Token, handler: src/a.ts, events: [{ event: "Sent()" }] }] }`,
    "schema.graphql": "type Holder { id: ID! }",
    "src/a.ts": `export const read = (context: ${type}) => context.Holder.${method};`,
    "src/a.test.ts": `declare const fake: () => never;
export const Holder: ${type}["Holder"] = {
  get: fake, getOrThrow: fake, getOrCreate: fake, getWhere: ${getWhere}, set: fake, deleteUnsafe: fake,
};`,
  });
  await ensureGenerated(loadProject({ directory }, {}).project);
  return typeCheck(directory, { skipLibCheck: true }).map(({ at }) => at);
}

afterAll(removeFolders);

test.each([
  ["v2", V2],
  ["v3", V3],
])("in %s, a test's own context needs only Envio's methods", async (_name, dialect) => {
  expect(await problems(dialect, 'get("a")')).toEqual([]);
});

test("once a handler uses a store query, it is sure of it, and the test's context must have it", async () => {
  expect(await problems(V3, "getByFields([])")).toEqual(["src/a.test.ts:2"]);
});
