import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadProject } from "../../cli/project/load-project.js";
import { call } from "../../runtime/testing/substrate/synthetic-chain.js";
import { SyntheticInk } from "../../runtime/testing/substrate/synthetic-contracts.js";
import { typeCheck } from "../dialects/type-check.fixture.js";
import { runEnvio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, repositoryRoot, tempFolder, writeFiles } from "../support/folders.js";
import { describeWithPostgres, startPostgres } from "../support/postgres.js";
import { eventually } from "../support/wait.js";
import { installedProject, runNode } from "../testing/project.fixture.js";
import { configOf, startTestChain, succeed, templateFile } from "./support.js";
import { syntheticRuntime } from "./synthetic-runtime.js";

const INK = templateFile("ink-erc20/abis/erc20.json");

afterAll(removeFolders);

test.each([
  [{ contracts: [{ name: "Token" }] }, "needs either ink_metadata or abi_file_path"],
  [{ contracts: [{ name: "Token", ink_metadata: "schema.graphql" }] }, "schema.graphql is not valid JSON"],
  [{ contracts: [{ name: "Token", ink_metadata: "empty.json" }] }, "is not ink! metadata of a known version"],
  [{ contracts: [{ name: "Token", ink_metadata: "ink.json", address: "5Grwva" }] }, '"5Grwva" is not an address'],
  [{ types_bundle: "schema.graphql" }, "is not a JSON object"],
  [{ metadata: "empty.json" }, "empty.json holds no metadata"],
  [{ metadata: "cut.hex" }, "cut.hex cannot be read as metadata v15"],
  [{ ss58_prefix: 20000 }, "from 0 to 16383"],
])("the config %j is refused", (keys, message) => {
  const directory = tempFolder({
    "config.yaml": configOf(keys),
    "schema.graphql": "type Row { id: ID! }",
    "ink.json": INK,
    "empty.json": '{ "name": "empty" }',
    "cut.hex": syntheticRuntime().metadata.slice(0, 1000),
  });
  expect(() => loadProject({ directory }, {})).toThrow(new RegExp(`^config.yaml:3: .*${message}`));
});

test("the examples in docs/substrate.md compile, and wrong handlers do not", async () => {
  const page = readFileSync(join(repositoryRoot, "docs/substrate.md"), "utf8");
  const blocks = (language) =>
    [...page.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code);
  const head = 'import { createTestIndexer, indexer } from "envio";\n';
  const folder = tempFolder({
    "config.yaml": blocks("yaml")[0],
    "schema.graphql": blocks("graphql")[0],
    "metadata/2006/synthetic-1.json": JSON.stringify(syntheticRuntime({ extras: ["contracts", "assets"] })),
    "abis/token.json": INK,
    "abis/erc20.json": templateFile("frontier/abis/erc20.json"),
    ...Object.fromEntries(blocks("ts").map((code, i) => [`src/example-${i}.ts`, head + code])),
    "src/wrong.ts": `${head}const { onEvent, onCall, onContractCall, onContractEvent, onInstantiate } = indexer.substrate;
// @ts-expect-error
onEvent({ pallet: "Balances", event: "Transfr" }, () => {});
// @ts-expect-error
onEvent({ pallet: "Balances", event: "Transfer" }, ({ event }) => event.params.amount + 1);
// @ts-expect-error
onCall({ pallet: "Utility" }, ({ call }) => call.args.calls);
onCall({ pallet: "Utility" }, ({ call }) => call.name === "batch" && call.args.calls[0]?.pallet);
// @ts-expect-error
onContractCall({ contract: "Token", call: "approve" }, ({ call }) => call.args.value);
// @ts-expect-error
onContractEvent({ contract: "Token", event: "Transfer", where: { params: {} } }, () => {});
// @ts-expect-error
onInstantiate({ contract: "Usdc" }, () => {});
// @ts-expect-error
onEvent({}, ({ context }) => context.chain.getStorage("Assets.Account", 1));
// @ts-expect-error
onEvent({}, async ({ context }) => (await context.chain.getStorage("Assets.Account", 1, "")) + 1n);
// @ts-expect-error
createTestIndexer().process({ chains: { 2006: { simulate: [{ pallet: "Balances", event: "Transfer", params: { amount: 1 } }] } } });`,
  });
  await succeed(folder, ["codegen"]);
  expect(typeCheck(folder)).toEqual([]);
});

test('a call of unknown outcome reaches only success: "any", and other handlers log that they skipped it', async () => {
  const folder = await installedProject({
    "config.yaml": configOf({ rpc: "http://127.0.0.1:1" }),
    "schema.graphql": "type Row { id: ID! }",
    "metadata/7/synthetic-1.json": JSON.stringify(syntheticRuntime()),
    "src/handlers/calls.js": `const { indexer } = require("envio");
      for (const success of [undefined, false, "any"])
        indexer.substrate.onCall({ pallet: "Balances", success }, ({ call, context }) =>
          context.Row.set({ id: (success ?? "default") + " " + call.outcome }));`,
    "run.js": `const indexer = require("envio").createTestIndexer();
      const simulate = ["succeeded", "failed", "unknown"].map((outcome) => ({ pallet: "Balances", call: "transfer_keep_alive", outcome }));
      indexer.process({ chains: { 7: { simulate } } }).then(async () =>
        console.log("Rows: " + (await indexer.Row.getAll()).map(({ id }) => id).sort()));`,
  });
  const { output } = await runNode(folder, ["run.js"]);
  expect(output).toContain("Rows: any failed,any succeeded,any unknown,default succeeded,false failed\n");
  expect(output.match(/the handler of Balances\.\* skipped a call \(block 1, extrinsic 2, /g)).toHaveLength(2);
});

describeWithPostgres("a Substrate project", () => {
  const HANDLERS = `import { indexer } from "envio";
const { substrate } = indexer;
substrate.registerOnInstantiate({ contract: "Token", wildcard: true, codeHash: "0x${"c0".repeat(32)}" }, ({ instantiation, context }) => {
  context.chain.Token.add(instantiation.address);
});
substrate.onContractEvent({ contract: "Token", event: "Transfer" }, async ({ event, context }) => {
  const { data } = await context.chain.getStorage("System.Account", event.params.to);
  const { total = 0n } = (await context.Sum.get("ink")) ?? {};
  context.Sum.set({ id: "ink", total: total + event.params.value * data.free });
});
substrate.onEvent({ pallet: "Balances", event: "Transfer" }, ({ event, context }) => {
  context.Sum.set({ id: "native", total: event.params.amount });
});`;
  let postgres, node;

  afterAll(async () => {
    await stopAllEnvio();
    await Promise.all([postgres?.stop(), node?.stop()]);
  });

  test("registers contracts, undoes a fork, stops at a new shape, and runs again from the chain cache", async () => {
    const { chain, alice, bob, transfer } = await startTestChain({ extras: ["contracts"] });
    node = chain.node;
    postgres = await startPostgres();
    const database = await postgres.createDatabase();
    const env = { ...database.env, ENVIO_HASURA: "false" };
    const [early, foreign, lost] = ["early", "foreign", "lost"].map(
      (name) => new SyntheticInk(JSON.parse(INK), chain.account(name)),
    );
    const moved = (token, value) => token.event("Transfer", { to: bob, value });
    const send = (token, value) => ({
      signer: alice,
      call: token.call("transfer", { to: bob, value }),
      events: [moved(token, value)],
    });
    // A constructor's events come before the one that announces its contract.
    const deploy = (token, value, code = "c0") => {
      const args = {
        value: 0n,
        gasLimit: { refTime: 0n, proofSize: 0n },
        codeHash: `0x${code.repeat(32)}`,
        salt: "0x",
      };
      const made = { name: "Contracts.Instantiated", params: { deployer: alice, contract: token.address } };
      const data = token.input("new", { totalSupply: value });
      return {
        signer: alice,
        call: call("Contracts.instantiate", { ...args, data }),
        events: [moved(token, value), made],
      };
    };
    const sums = async () =>
      Object.fromEntries((await database.rows(`select id, total::int from "Sum"`)).map(Object.values));

    const storage = [["System.Account", [bob], { data: { free: 2n } }]];
    chain.addBlock({ extrinsics: [deploy(early, 1n), deploy(foreign, 1000n, "ff")], storage });
    chain.addBlock({ extrinsics: [send(early, 2n), send(foreign, 1000n), transfer(alice, bob, 5n)] });
    chain.addBlock({ extrinsics: [deploy(lost, 100n)] });
    const contracts = [{ name: "Token", ink_metadata: "token.json" }];
    const folder = tempFolder({
      "config.yaml": configOf({ rpc: node.socketUrl, handler: "handlers.mjs", contracts }, "save_full_history: true\n"),
      "schema.graphql": "type Sum { id: ID! total: BigInt! }",
      "handlers.mjs": HANDLERS,
      "token.json": INK,
    });
    const save = () => succeed(folder, ["substrate", "metadata"]);
    expect(await runEnvio(folder, ["codegen"])).toMatchObject({
      code: 1,
      output: expect.stringContaining("Run: envio substrate metadata"),
    });
    await save();

    const first = startEnvio(folder, ["start"], env);
    await eventually(async () => expect(await sums()).toEqual({ ink: 206, native: 5 }));
    node.rewind(2);
    chain.addBlock({ extrinsics: [send(early, 4n), send(lost, 100n)] });
    chain.addBlock({ upgrade: syntheticRuntime({ specVersion: 2, extras: ["contracts"], hasMemo: true }) });
    await eventually(async () => expect(await sums()).toEqual({ ink: 14, native: 5 }));

    chain.addBlock({ extrinsics: [transfer(alice, bob, 6n)] });
    expect(await first.exited).toMatchObject({ code: 1, output: expect.stringContaining("that codegen has not seen") });
    await save();
    expect(readdirSync(join(folder, "metadata/7"))).toEqual(["synthetic-1.json", "synthetic-2.json"]);
    for (let block = 0; block < 20; block++) chain.addBlock();
    const second = startEnvio(folder, ["start"], env);
    await eventually(async () => expect(await sums()).toEqual({ ink: 14, native: 6 }));
    await second.stop();
    expect(await database.rows(`select total::int from "Sum_at"(7, 2) order by id`)).toEqual([
      { total: 6 },
      { total: 5 },
    ]);
    expect(await database.rows(`select distinct length(_transaction_hash) from "Sum_history"`)).toEqual([
      { length: 66 },
    ]);

    const again = async () => {
      writeFiles(folder, {
        "config.yaml": configOf(
          { rpc: node.url, handler: "handlers.mjs", contracts, end_block: 10 },
          "sandbox: true\n",
        ),
      });
      node.requests.clear();
      await succeed(folder, ["start", "-r", "--exit-at-end"], { ...env, ENVIO_CACHE: "true" });
      expect(await sums()).toEqual({ ink: 14, native: 6 });
      return node.requests.get("chain_getBlock");
    };
    expect([await again(), await again()]).toEqual([expect.any(Number), undefined]);
  });
});
