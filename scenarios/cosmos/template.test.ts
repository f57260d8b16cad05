import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv/dist/2020";
import { parse } from "yaml";
import { linkDependencies } from "../demo/link-dependencies.js";
import { shell } from "../install/shell.js";
import { runEnvio } from "../support/envio.js";
import { removeFolders, repositoryRoot, tempFolder, writeFiles } from "../support/folders.js";

const page = readFileSync(join(repositoryRoot, "docs/cosmos.md"), "utf8");
const examples = (language: string) =>
  [...page.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code!);

/** Never run. Each marked line must fail to compile. */
const TYPES = `import { indexer } from "envio";
indexer.cosmos.onMessage({ type: "/dex.v1.MsgOrder", where: { poolId: 1n } }, ({ message: { value } }) => {
  value.poolId satisfies bigint;
  value.offer.denom satisfies string;
  // @ts-expect-error
  value.pool_id;
});
indexer.cosmos.onMessage({}, async ({ message, context }) => {
  // @ts-expect-error
  message.value.fromAddress;
  if (message.isDecoded && message.typeUrl === "/cosmos.bank.v1beta1.MsgSend") message.value.fromAddress satisfies string;
  // @ts-expect-error
  await context.chain.query("/cosmos.bank.v1beta1.Query/Balance", { adress: "" });
  // @ts-expect-error
  (await context.chain.query("/cosmos.bank.v1beta1.Query/Balance")).balances;
});
// @ts-expect-error
indexer.cosmos.onMessage({ type: "/cosmos.bank.v1beta1.MsgSent" }, () => {});
// @ts-expect-error
indexer.cosmos.onMessage({ type: "/cosmos.bank.v1beta1.MsgSend", where: { sender: "" } }, () => {});
// @ts-expect-error
indexer.cosmos.onEvent({ contract: "Pear" }, () => {});
// @ts-expect-error
indexer.cosmos.onEvent({}, ({ event }) => void event.transaction.hash);
`;

afterAll(removeFolders);

let project: string;
const read = (path: string) => readFileSync(join(project, path), "utf8");

beforeAll(async () => {
  project = join(tempFolder(), "Zoë's indexer");
  expect(await runEnvio(".", ["init", "template", "-t", "cosmos", "-l", "typescript", "-d", project])).toMatchObject({
    code: 0,
  });
  linkDependencies(project);
});

test("the template's demo shows rows of each kind, and says that they are synthetic", async () => {
  const output = await shell(project, "npm run demo");
  for (const text of ["synthetic", "MsgTransfer", "netAmount", "'ACKNOWLEDGED'", "'FAILED'"])
    expect(output).toContain(text);
  expect(existsSync(join(project, ".envio/database"))).toBe(false);
});

test("its npm test passes, with the examples of docs/cosmos.md added", async () => {
  const [{ proto, contracts }] = parse(examples("yaml")[0]!).chains;
  const [handlers, example] = [examples("ts").slice(0, -1).join("\n"), examples("ts").at(-1)!];
  writeFiles(project, {
    "config.yaml": `${read("config.yaml")}    proto: ${JSON.stringify(proto)}\n    contracts: ${JSON.stringify(contracts)}\n`,
    "schema.graphql": read("schema.graphql") + examples("graphql")[0],
    "proto/dex/v1/tx.proto": examples("proto")[0]!,
    "src/handlers/docs.ts": handlers,
    "src/types.ts": TYPES,
    "test/docs.test.ts": example,
  });
  expect(await shell(project, "npm test")).toContain("pass 7\n");

  const validate = new Ajv({ strict: false, validateSchema: false }).compile(
    JSON.parse(read("generated/config.schema.json")),
  );
  for (const config of [read("config.yaml"), examples("yaml")[0]!])
    expect([validate(parse(config)), validate.errors]).toEqual([true, null]);
});
