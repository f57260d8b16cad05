import { cpSync } from "node:fs";
import { join } from "node:path";
import { envioProgram, runEnvio } from "../support/envio.js";
import { removeFolders, repositoryRoot, tempFolder, writeFiles } from "../support/folders.js";
import { shell } from "../install/shell.js";
import { installReScript, reScriptConfig } from "../support/rescript.js";

// Each project's handlers are compiled against the bindings, and run by its own tests, written in ReScript too.

afterAll(removeFolders);

const ADDRESS = "0x1000000000000000000000000000000000000001";

const config = (compat: string, handler: string, extra = "") => `name: bindings
compat: ${compat}
${compat.startsWith("3") ? "chains" : "networks"}:
  - id: 1
    start_block: 0
    contracts:
      - name: Hub
        address: "${ADDRESS}"
        ${handler}
        events:
          - event: Opened(address indexed vault, uint256 type, (uint8 fee, bool open) terms)
${extra}
      - name: Vault
        ${handler}
        events:
          - event: Paused()`;

const SCHEMA = `enum Kind { PLAIN  open }
type Bank { id: ID!  kind: Kind! }
type Vault { id: ID!  bank: Bank!  type: BigInt! @index  note: String  fees: [BigInt!]! }`;

const RUNNER = `@module("node:test") external test: (string, unit => promise<unit>) => unit = "test"
@module("node:assert/strict") external deepEqual: ('a, 'a) => unit = "deepEqual"`;

const BUILD = `node "${envioProgram}" codegen && node node_modules/rescript/rescript build -with-deps`;

async function expectToPass(files: Record<string, string>, command: string): Promise<void> {
  const folder = installReScript(tempFolder({ "package.json": "{}", "schema.graphql": SCHEMA, ...files }));
  expect(await shell(folder, `${BUILD} && ${command}`)).toMatch(/pass 1\n|1 passing/);
}

const MOCHA = `node "${require.resolve("mocha/bin/mocha.js")}" --timeout 60000 src/Test.bs.js`;

test("v1, curried: labels, linked loads and registration", () =>
  expectToPass(
    {
      "config.yaml": config(
        "0.0.31",
        "handler: src/Events.bs.js",
        "            requiredEntities: [{ name: Vault, labels: [known], arrayLabels: [all] }, { name: Bank }]",
      ),
      "bsconfig.json": reScriptConfig({ uncurried: false }),
      "src/Events.res": `open Types
        Handlers.HubContract.Opened.loader((~event, ~context) => {
          context.vault.knownLoad("old", ~loaders={loadBank: true})
          context.vault.allLoad(["old", "none"], ~loaders={})
          context.contractRegistration.addVault(event.params.vault)
        })
        Handlers.HubContract.Opened.handler((~event, ~context) => {
          let bank = context.vault.getBank(context.vault.known->Belt.Option.getExn)
          let (fee, _) = event.params.terms
          let found = context.vault.all->Belt.Array.keepMap(row => row)->Array.length
          context.log.debug("opened")
          let vault = {id: "new", bank_id: bank.id, type_: event.params.type_, note: Some(found->Belt.Int.toString), fees: [fee]}
          context.vault.set(vault)
        })`,
      "src/Test.res": `open RescriptMocha
        open TestHelpers
        it("stores a vault", () => {
          let old: Types.vaultEntity = {id: "old", bank_id: "b", type_: 0n, note: None, fees: []}
          let mockDb = MockDb.createMockDb().entities.bank.set({id: "b", kind: #PLAIN}).entities.vault.set(old)
          let event = Hub.Opened.createMockEvent({type_: 7n, terms: (3n, true), mockEventData: {blockNumber: 5}})
          let db = Hub.Opened.processEvent({event, mockDb})
          Assert.deep_equal(db.entities.vault.get("new"), Some({...old, id: "new", type_: 7n, note: Some("1"), fees: [3n]}))
        })`,
    },
    MOCHA,
  ));

test("v2, with envio among its dependencies: filters, queries, effects and decimals", () =>
  expectToPass(
    {
      "config.yaml": config(
        "2.32.0",
        "handler: src/Events.bs.js",
        "            field_selection: { transaction_fields: [hash] }",
      ),
      "rescript.json": reScriptConfig({ "bs-dependencies": ["generated", "envio"] }),
      "src/Events.res": `open Types.SingleOrMultiple
        let halve = Envio.createEffect(
          {name: "halve", input: Envio.S.bigint, output: Envio.S.string, rateLimit: Envio.unlimited},
          async ({input}) => BigDecimal.fromBigInt(input)->BigDecimal.div(BigDecimal.fromInt(2))->BigDecimal.toString,
        )
        Handlers.Hub.Opened.contractRegister(({event, context}) => context.addVault(event.params.vault))
        Handlers.Hub.Opened.handler(async ({event, context}) => {
          let bank = await context.bank.getOrCreate({id: event.transaction.hash, kind: #"open"})
          let half = await context.effect(halve, event.params.type_)
          let vault: Entities.Vault.t = {id: "v", bank_id: bank.id, type_: event.params.type_, note: Some(half), fees: []}
          context.vault.set(vault)
          let same = await context.vault.getWhere.type_.eq(7n)
          context.log.debug("opened", ~params={"half": half})
          context.vault.set({...vault, fees: [same->Array.length->BigInt.fromInt]})
        })
        Handlers.Vault.Paused.handler(async ({context}) => context.vault.deleteUnsafe("v"))
        let filters: Types.Hub.Opened.eventFilters = Multiple([{vault: single(Ethers.Constants.zeroAddress)}])`,
      "src/Test.res": `open RescriptMocha
        open TestHelpers
        Async.it("stores a vault", async () => {
          let event = Hub.Opened.createMockEvent({type_: 7n, mockEventData: {transaction: {hash: "0x1"}}})
          let db = await Hub.Opened.processEvent({event, mockDb: MockDb.createMockDb()})
          Assert.deepStrictEqual(db.entities.bank.getAll(), [{id: "0x1", kind: #"open"}])
          Assert.deepStrictEqual(db.entities.vault.getAll(), [{id: "v", bank_id: "0x1", type_: 7n, note: Some("3.5"), fees: [1n]}])
          let paused = await db.processEvents([Vault.Paused.createMockEvent({})])
          Assert.deepStrictEqual(paused.entities.vault.getAll(), [])
        })`,
    },
    MOCHA,
  ));

const indexerTest = (opened: string) => `open ${opened}
  ${RUNNER}
  test("stores a vault", async () => {
    let indexer = createTestIndexer()
    let simulate = [Hub.Opened.simulate(~params={type_: 7n, vault: Addresses.defaultAddress}, ())]
    let {changes} = await indexer.process({chains: Js.Dict.fromArray([("1", {TestIndexer.simulate: simulate})])})
    deepEqual(changes->Belt.Array.map(change => change.eventsProcessed), [1])
    deepEqual(await indexer.bank.getAll(), [{id: "1 Opened 1", kind: #PLAIN}])
  })`;

const MODERN_HANDLER = `async ({event, context}) => {
  context.vault.set({id: "v", bank_id: "b", type_: event.params.type_, note: None, fees: []})
  let found = await context.vault.getWhere({type_: {_gte: 7n}})
  let id = [context.chain.id->Belt.Int.toString, event.eventName, found->Array.length->Belt.Int.toString]
  context.bank.set({id: id->Js.Array2.joinWith(" "), kind: #PLAIN})
}`;

const modules = { "package-specs": { module: "esmodule", "in-source": true }, suffix: ".res.mjs" };

test("a v3 alpha, as ES modules", () =>
  expectToPass(
    {
      "config.yaml": config("3.0.0-alpha.18", ""),
      "rescript.json": reScriptConfig(modules),
      "src/handlers/Events.res": `Handlers.Hub.Opened.handler(${MODERN_HANDLER}, ~eventConfig={
        eventFilters: Single({vault: Types.SingleOrMultiple.single(Ethers.Addresses.defaultAddress)}),
      })`,
      "src/Test.res": indexerTest("TestHelpers"),
    },
    "node --test src/Test.res.mjs",
  ));

test("v3, from src/Indexer.res", () =>
  expectToPass(
    {
      "config.yaml": config("3.8.0", ""),
      "rescript.json": reScriptConfig({ ...modules, "bs-dependencies": [] }),
      "src/handlers/Events.res": `open Indexer
        Handlers.Hub.Opened.contractRegister(async ({event, context}) => context.chain.vault.add(event.params.vault))
        Handlers.Hub.Opened.onEvent(${MODERN_HANDLER}, ~where=_ => {
          params: [{vault: SingleOrMultiple.single(Ethers.Addresses.defaultAddress)}],
        })
        let feeOf = (event: Hub.Opened.event): bigint => event.params.terms["fee"]`,
      "src/Test.res": indexerTest("Indexer.TestHelpers"),
    },
    "node --test src/Test.res.mjs",
  ));

test("names that are keywords, built-in types or the bindings' own still compile", async () => {
  const folder = installReScript(
    tempFolder({ "package.json": "{}", "rescript.json": reScriptConfig(), "src/A.res": "" }),
  );
  for (const name of ["config.yaml", "odd.json"])
    cpSync(join(repositoryRoot, "generated-fixtures/odd-names", name), join(folder, name));
  const entities = "Address Envio Js Option Entities EventLog String_ Type type_".split(" ");
  writeFiles(folder, {
    "schema.graphql": entities
      .map((name) => `type ${name} { id: ID!  open: BigInt  open_: Timestamp  _: [Json!] }`)
      .join("\n"),
    "src/A.res": "let f = (row: Types.option_): (option<bigint>, option<Js.Date.t>) => (row.open__, row.open_)",
  });
  await shell(folder, BUILD);
});

test("a ReScript config that cannot be read is named", async () => {
  const folder = tempFolder({
    "config.yaml": config("3.8.0", ""),
    "schema.graphql": SCHEMA,
    "rescript.json": "{ sources",
  });
  expect(await runEnvio(folder, ["codegen"])).toEqual({
    code: 1,
    output: expect.stringContaining("rescript.json: Cannot read it"),
  });
});
