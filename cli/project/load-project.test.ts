import { join } from "node:path";
import { removeFolders, tempFolder } from "../../scenarios/support/folders.js";
import { loadProject } from "./load-project.js";
import { ADDRESS, CONFIG, edit, FILES, load, onChain, TRANSFER, writeProject } from "./project.fixture.js";

afterAll(removeFolders);

const portable = ({ project }) => JSON.parse(JSON.stringify(project).replaceAll(project.paths.root, ""));

test("gives the whole model of a small project", () => {
  const loaded = load();
  expect(loaded.warnings).toEqual([]);
  expect(portable(loaded)).toEqual({
    name: "tokens",
    paths: {
      root: "",
      config: "/config.yaml",
      schema: "/schema.graphql",
      abis: ["/abis/token.json"],
      output: "/generated",
    },
    dialect: { name: "v2", version: "2.32.0", preloadHandlers: false },
    schema: loaded.project.schema,
    contracts: [
      {
        name: "Token",
        handler: "/src/handlers.ts",
        abi: [TRANSFER],
        triggers: [
          {
            kind: "evm-event",
            name: "Transfer",
            abi: TRANSFER,
            paramNames: ["From", "_1"],
            tuples: "array",
            fields: { block: [], transaction: [] },
            labels: [],
          },
        ],
      },
    ],
    chains: [
      {
        id: 1,
        startBlock: 1_000_000,
        blockLag: 0,
        skip: false,
        contracts: [{ contract: "Token", addresses: [ADDRESS.toLowerCase()] }],
        source: {
          kind: "evm",
          addressFormat: "checksum",
          endpoints: [],
          missingVariables: [],
          hypersync: { url: "https://1.hypersync.xyz" },
        },
      },
    ],
    ordering: "ordered",
    rollbackOnReorg: true,
    rawEvents: false,
    batchSize: 5000,
  });
});

describe("files as people save them", () => {
  const every = (change) => Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, change(text)]));
  const abi = (json) => ({ "abis/token.json": JSON.stringify(json) });

  test.each(
    Object.entries({
      "byte-order mark": every((text) => `\uFEFF${text}`),
      CRLF: every((text) => text.replaceAll("\n", "\r\n")),
      CR: every((text) => text.replaceAll("\n", "\r")),
      "UTF-16": every((text) => Buffer.from(`\uFEFF${text}`, "utf16le")),
      "UTF-16 with no mark": every((text) => Buffer.from(text, "utf16le")),
      "big-endian UTF-16": every((text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()),
      "Windows-1252": { "config.yaml": Buffer.from(`# café\n${CONFIG}`, "latin1") },
      "no-break spaces": { "config.yaml": CONFIG.replaceAll(" ", "\u00A0") },
      "unquoted address": edit(`"${ADDRESS}"`, ADDRESS),
      "address with a wrong checksum": edit(ADDRESS, ADDRESS.replace("BC", "bC")),
      "address in capitals": edit(ADDRESS, ADDRESS.toUpperCase()),
      "address twice": edit(`"${ADDRESS}"`, `[${ADDRESS}, ${ADDRESS.toLowerCase()}]`),
      underscores: edit("1000000", "1_000_000"),
      "quoted number": edit("1000000", '"1000000"'),
      "hex number": edit("1000000", "0xF4240"),
      exponent: edit("1000000", "1e6"),
      "empty optional key": onChain("end_block:"),
      "anchors and merges": edit(
        "  - id: 1\n    start_block: 1000000",
        "  - <<: &base { id: 5, start_block: 1000000 }\n    id: 1",
      ),
      backslashes: edit("abis/token.json", ".\\abis\\token.json"),
      "Hardhat artifact": abi({
        _format: "hh-sol-artifact-1",
        abi: [{ type: "constructor" }, TRANSFER],
        bytecode: "0x",
      }),
      "Foundry artifact": abi({ abi: [{ ...TRANSFER, anonymous: false }], bytecode: { object: "0x" } }),
      "solc metadata": abi({ output: { abi: [TRANSFER] } }),
      "Etherscan answer": abi({ status: "1", result: JSON.stringify([TRANSFER]) }),
      "human-readable ABI": abi(["function f()", "event Transfer(address indexed From, uint)"]),
      "flaw in an unused event": abi([TRANSFER, { type: "event", name: "Other", inputs: [{ type: "IERC20" }] }]),
      signature: edit("event: Transfer", "event: event Transfer( address  indexed From,uint );"),
    }),
  )("%s", (_name, files) => {
    const expected = portable(load());
    // The whole ABI is passed on as each file has it.
    expected.contracts[0].abi = expect.arrayContaining([expect.objectContaining({ name: "Transfer" })]);
    expect(portable(load(files))).toEqual(expected);
  });

  test("an unquoted address keeps its leading zeros", () => {
    const address = `0x${"0".repeat(38)}1e`;
    expect(load(edit(`"${ADDRESS}"`, address)).project.chains[0].contracts[0].addresses).toEqual([address]);
  });

  test("a folder with spaces and accents", () => {
    const directory = writeProject({}, join(tempFolder(), "mes données 100%"));
    expect(portable(loadProject({ directory }, {}))).toEqual(portable(load()));
  });
});

test("paths are relative to the config, which the flag or ENVIO_CONFIG names", () => {
  const config = `schema: ../schema.graphql\noutput: out\n${CONFIG.replace("abis/", "../abis/")}`;
  const directory = writeProject({ "net/test.yaml": config, ".env": "ENVIO_CONFIG=net/test.yaml" });
  const { project } = loadProject({ directory }, {});
  expect(project.paths).toMatchObject({ root: directory, output: join(directory, "net/out") });
  expect(project.contracts[0].handler).toBe(join(directory, "net/src/handlers.ts"));
  expect(loadProject({ directory, config: "config.yaml", outputDirectory: "gen" }, {}).project.paths).toMatchObject({
    config: join(directory, "config.yaml"),
    output: join(directory, "gen"),
  });
});

test("an alias tells overloads apart, and a bare overloaded name is warned about", () => {
  const { project, warnings } = load({
    "config.yaml": `${CONFIG}          - event: Transfer(address indexed to)\n            name: Short\n`,
    "abis/token.json": JSON.stringify([TRANSFER, { ...TRANSFER, inputs: [] }]),
  });
  expect(project.contracts[0].triggers.map(({ name, abi }) => [name, abi.name, abi.inputs.length])).toEqual([
    ["Transfer", "Transfer", 2],
    ["Short", "Transfer", 1],
  ]);
  expect(warnings).toEqual([expect.stringContaining('config.yaml:11: abis/token.json has several events "Transfer"')]);
});

test("settings reach the model", () => {
  const top = "raw_events: true\nrollback_on_reorg: false\npreload_handlers: true\naddress_format: lowercase\n";
  const chain = onChain("end_block: 2000000\nconfirmed_block_threshold: 0\nblock_lag: 3\nskip: true")["config.yaml"];
  const storage = "storage: { postgres: { column_name_format: snake_case } }\nfull_batch_size: 7\n";
  const { project } = load({ "config.yaml": top + storage + chain });
  expect(project).toMatchObject({
    rawEvents: true,
    rollbackOnReorg: false,
    batchSize: 7,
    dialect: { preloadHandlers: true },
  });
  expect(project.chains[0]).toMatchObject({
    endBlock: 2e6,
    reorgDepth: 0,
    blockLag: 3,
    skip: true,
    source: { addressFormat: "lowercase" },
  });
  expect(project.schema.entities[0].fields[1]).toMatchObject({ name: "Balance", column: "balance" });
});

test("what has no effect is warned about by name", () => {
  const chain = onChain("hypersync_config: {}\nrpc_config: { url: 'http://a', acceleration_additive: 5 }");
  const { warnings } = load(
    { "config.yaml": `storage: { clickhouse: true }\n${chain["config.yaml"]}` },
    { ENVIO_RPC_BACKOFF_MULTIPLICATIVE: "0.5" },
  );
  const names = ["ClickHouse", "ENVIO_RPC_BACKOFF_MULTIPLICATIVE", "acceleration_additive", "hypersync_config"];
  expect(warnings).toEqual(names.map((name) => expect.stringContaining(name)));
});

test("a contract's ABI is all of its file, and the events that only the config has", () => {
  const decimals = { type: "function", name: "decimals", inputs: [], outputs: [{ type: "uint8" }], gas: 7 };
  const signatures = ["struct Pair { uint8 a; }", "error Refused(Pair pair)", "not a signature"];
  const { project } = load({
    "config.yaml": `${CONFIG}          - event: Transfer(address indexed a, uint b)\n            name: Same\n          - event: Sync()\n`,
    "abis/token.json": JSON.stringify([decimals, TRANSFER, ...signatures]),
  });
  expect(project.contracts[0].abi).toEqual([
    decimals,
    TRANSFER,
    {
      type: "error",
      name: "Refused",
      inputs: [{ name: "pair", type: "tuple", components: [{ name: "a", type: "uint8" }] }],
    },
    { type: "event", name: "Sync", inputs: [] },
  ]);
});
