import { join } from "node:path";
import { formatRelease } from "../../../runtime/dialects/release.js";
import { removeFolders } from "../../../scenarios/support/folders.js";
import { loadProject } from "../load-project.js";
import { CONFIG, load, mistakes, writeProject } from "../project.fixture.js";

afterAll(removeFolders);

const CHAINS = CONFIG.replace("networks", "chains");
const LABELLED = `${CONFIG}            requiredEntities: [{ name: Account, labels: [who] }]\n`;
const depends = (envio) => ({ "package.json": JSON.stringify({ dependencies: { envio } }) });
const handlers = (text) => ({ "src/handlers.ts": text });
const ALPHA = 'import { Token } from "generated"; Token.Transfer.handler(f);';
const V1 = "TokenContract.Transfer.handler(({ event, context }) => {});";

test.each([
  ["no evidence", {}, "v2 2.32.0"],
  ["compat beats the dependency", { "config.yaml": `compat: 1.2.0\n${CONFIG}`, ...depends("2.1.0") }, "v1 1.2.0"],
  ["compat is text", { "config.yaml": `compat: 2.10\n${CONFIG}` }, "v2 2.10.0"],
  ["a bare major", { "config.yaml": `compat: v1\n${CONFIG}` }, "v1 1.3.1"],
  ["an exact version", depends("v0.0.22"), "v1 0.0.22"],
  ["a branch build", depends("0.0.0-main-20230807110852-46c91e3"), "v0 0.0.8"],
  ["a range", depends("^2.24.0"), "v2 2.24.0"],
  [
    "pnpm's lock",
    { ...depends("^2.24.0"), "pnpm-lock.yaml": "packages:\n  envio@2.31.1:\n  envio@2.31.1(typescript@5.2.2):\n" },
    "v2 2.31.1",
  ],
  ["an old pnpm lock", { ...depends("latest"), "pnpm-lock.yaml": "packages:\n  /envio/0.0.29:\n" }, "v1 0.0.29"],
  [
    "npm's lock",
    { ...depends("*"), "package-lock.json": '{"node_modules/envio": {\n "version": "1.1.0"}}' },
    "v1 1.1.0",
  ],
  ["yarn's lock", { ...depends("latest"), "yarn.lock": 'envio@latest:\n  version "2.5.2"\n' }, "v2 2.5.2"],
  [
    "our git URL",
    { ...depends("git+https://host/sluice.git#v1.0.0"), "yarn.lock": 'envio@x:\n  version "1.0.0"' },
    "v2 2.32.0",
  ],
  ["our tarball", { ...depends("file:vendor/sluice-indexer-0.1.0.tgz"), ...handlers(V1) }, "v1 1.3.1"],
  ["a broken package.json", { "package.json": '{"envio"' }, "v2 2.32.0"],
  ["chains", { "config.yaml": CHAINS, ...depends("2.32.0") }, "v3 3.8.0"],
  ["an alpha", { "config.yaml": CHAINS, ...depends("3.0.0-alpha.18") }, "v3-alpha 3.0.0-alpha.18"],
  ["the first alpha", { "config.yaml": `compat: 3.0.0-alpha.0\n${CHAINS}` }, "v3-alpha 3.0.0-alpha.0"],
  ["a release candidate", { "config.yaml": CHAINS, ...depends("3.0.0-rc.1") }, "v3 3.0.0"],
  ["an alpha's handlers", { "config.yaml": CHAINS, ...handlers(ALPHA) }, "v3-alpha 3.0.0-alpha.20"],
  [
    "an early alpha's getWhere",
    { "config.yaml": CHAINS, ...handlers(`${ALPHA} context.Approval.getWhere.owner_id.eq(a)`) },
    "v3-alpha 3.0.0-alpha.13",
  ],
  ["a later prerelease", { "config.yaml": CHAINS, ...depends("3.3.0-alpha.2") }, "v3 3.3.0"],
  [
    "an alpha's import",
    { "config.yaml": CHAINS, "src/handlers/a/b.ts": 'import { Token } from "generated";' },
    "v3-alpha 3.0.0-alpha.23",
  ],
  ["v0 registration", handlers("TokenContract_registerTransferHandler(f)"), "v0 0.0.8"],
  [
    "a label that is called",
    { "config.yaml": LABELLED, ...handlers(`${V1} Curry._1(context.account.who, undefined)`) },
    "v0 0.0.8",
  ],
  ["a label that is a value", { "config.yaml": LABELLED, ...handlers(`${V1} context.Account.who;`) }, "v1 1.3.1"],
  ["labels and no handler yet", { "config.yaml": LABELLED }, "v1 1.3.1"],
  ["lower-case context keys", handlers(`${V1} context.account.get(id)`), "v1 0.0.19"],
  ["a relation with no suffix", handlers(`${V1} context.Approval.set({ id, owner: a })`), "v1 0.0.29"],
  ["a relation with its suffix", handlers(`${V1} let owner, b; context.Approval.set({ owner_id: owner })`), "v1 1.3.1"],
  ["two arguments", handlers("TokenContract.Transfer.loader((event, context) => {})"), "v1 0.0.32"],
  ["marks in an imported module", { ...handlers('import "./more.js";'), "src/more.ts": V1 }, "v1 1.3.1"],
  ["a v2 variable with an old name", handlers("Token.Transfer.handler(f); TokenContract.read.name()"), "v2 2.32.0"],
])("detects %s", (_name, files, expected) => {
  const { dialect } = load(files).project;
  expect(`${dialect.name} ${formatRelease(dialect)}`).toBe(expected);
});

test("the dependency may be in a folder above", () => {
  const root = writeProject(depends("2.21.0"));
  const directory = writeProject({ "package.json": "{}" }, join(root, "apps/indexer"));
  expect(loadProject({ directory }, {}).project.dialect.version).toBe("2.21.0");
});

test.each([
  ["0.0.8", "account", "balance", "owner", "ownerMap", "approvalsMap", "from", "array", "ordered", false],
  ["0.0.22", "Account", "balance", "owner", "ownerObject", "approvals", "from", "array", "ordered", false],
  ["0.0.30", "Account", "balance", "owner_id", "owner", "approvals", "from", "array", "ordered", false],
  ["2.30.0", "Account", "Balance", "owner_id", "owner", "approvals", "From", "array", "ordered", false],
  ["2.31.0", "Account", "Balance", "owner_id", "owner", "approvals", "From", "array", "ordered", true],
  ["3.0.0", "Account", "Balance", "owner_id", "owner", "approvals", "From", "object", "unordered", true],
])("names and defaults of %s", (compat, ...expected) => {
  const { schema, contracts, ordering, rollbackOnReorg } = load({
    "config.yaml": `compat: ${compat}\n${CONFIG}`,
  }).project;
  const [account, approval] = schema.entities;
  const [{ paramNames, tuples }] = contracts[0].triggers;
  const { column, relation } = approval.fields[1];
  const names = [account.table, account.fields[1].property, column, relation.apiName, account.derived[0].name];
  expect([...names, paramNames[0], tuples, ordering, schema.numericListsAsText]).toEqual(expected);
  expect(rollbackOnReorg).toBe(true);
});

test("a flat event has the sender and recipient only if the handlers mention one", () => {
  const fields = (files) => load({ ...depends("1.3.0"), ...files }).project.contracts[0].triggers[0].fields.transaction;
  expect(fields(handlers(V1))).toEqual(["hash", "transactionIndex"]);
  expect(fields({ ...handlers('require("../lib")'), "lib/index.js": "event.txOrigin" })).toEqual([
    "hash",
    "transactionIndex",
    "from",
    "to",
  ]);
});

test("an event's field selection replaces the top-level one in v2, and adds to it in v3", () => {
  const fields = (config) =>
    load({
      "config.yaml": `${config}            field_selection: { block_fields: [miner, hash] }\nfield_selection: { transaction_fields: [hash] }`,
    }).project.contracts[0].triggers[0].fields;
  expect(fields(CONFIG)).toEqual({ block: ["miner"], transaction: [] });
  expect(fields(CHAINS)).toEqual({ block: ["miner"], transaction: ["hash"] });
});

test("the oldest config: events by name, labels, and unknown keys that only warn", () => {
  const config = `compat: 0.0.8\nversion: 1.0.0\nshema: a\n${LABELLED.replace("event: Transfer", "name: Transfer")}`;
  const { project, warnings } = load({ "config.yaml": config });
  expect(project.contracts[0].triggers).toMatchObject([
    { name: "Transfer", labels: [{ entity: "Account", labels: ["who"], arrayLabels: [] }] },
  ]);
  expect(warnings).toEqual(['config.yaml:3: "shema" is not a key here, and is ignored. Did you mean "schema"?']);
});

test("v3 puts top-level contracts on every chain, and finds handlers in a folder", () => {
  const config =
    "name: a\ncontracts: [{ name: Pool, events: [{ event: Sync() }] }]\nchains: [{ id: 4294967297, start_block: 0 }]";
  const { chains, paths, dialect } = load({ "config.yaml": config }).project;
  expect(chains).toMatchObject([{ id: 2 ** 32 + 1, contracts: [{ contract: "Pool", addresses: [] }] }]);
  expect([paths.handlerFolder, dialect.preloadHandlers]).toEqual([join(paths.root, "src/handlers"), true]);
});

test("chains with an older compat is a mistake", () => {
  expect(mistakes({ "config.yaml": `compat: 2.1.0\n${CHAINS}` })).toEqual([
    expect.stringContaining('"chains" came with Envio 3'),
  ]);
});
