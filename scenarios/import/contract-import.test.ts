import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { keccak256, toHex } from "viem";
import { gatherContracts } from "../../cli/import/gather.js";
import { withoutTerminal } from "../../cli/import/questions.js";
import { importedFiles } from "../../cli/import/write/imported-files.js";
import { loadProject } from "../../cli/project/load-project.js";
import { linkDependencies } from "../demo/link-dependencies.js";
import { shell, startShell } from "../install/shell.js";
import { type Anvil, startAnvil } from "../support/anvil.js";
import { runEnvio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder, writeFiles } from "../support/folders.js";
import { compile } from "../support/solc.js";
import { eventually } from "../support/wait.js";
import { startExplorers } from "./stand-in-explorers.js";

const LONG = "Long".repeat(20);
const { Market, Proxy } = compile(`
  contract Market {
    struct Leg { address token; int128[] amounts; }
    struct Order { uint256 id; Leg first; Leg[] rest; }
    event Filled(Order order, string indexed tag, uint8[2][] grid);
    event Moved(address indexed, uint256);
    event Moved(uint256 id, bool class, string xmin, bytes2 $, uint256[] __proto__);
    event paused();
    event Hidden(uint256 value) anonymous;
    event ${LONG}(uint256 ${LONG}a, uint256 ${LONG}b);
    function run() external {
      Leg[] memory rest = new Leg[](1);
      rest[0] = Leg(address(2), new int128[](1));
      rest[0].amounts[0] = -5;
      uint8[2][] memory grid = new uint8[2][](1);
      grid[0] = [3, 4];
      emit Filled(Order(type(uint256).max, Leg(address(1), rest[0].amounts), rest), "tag", grid);
      emit Moved(address(3), 6);
      emit Moved(7, true, "'; --", 0xabcd, new uint256[](2));
      emit paused();
      emit Hidden(8);
      emit ${LONG}(9, 10);
    }
  }
  contract Proxy {
    bytes32 constant SLOT = bytes32(uint256(keccak256("eip1967.proxy.implementation")) - 1);
    event Upgraded(address indexed implementation);
    constructor(address target) { bytes32 slot = SLOT; assembly { sstore(slot, target) } emit Upgraded(target); }
    fallback() external {
      bytes32 slot = SLOT;
      address target;
      assembly { target := sload(slot) }
      (bool ok, ) = target.delegatecall(msg.data);
      require(ok);
    }
  }`);
const short = (number: number) => toHex(number, { size: 20 });
const IMPORT = ["init", "contract-import"];

let anvil: Anvil;
let explorers: Awaited<ReturnType<typeof startExplorers>>;
let logic: string;
let proxy: `0x${string}`;
beforeAll(async () => {
  anvil = await startAnvil();
  logic = (await anvil.deploy(Market)).address;
  await anvil.client.mine({ blocks: 11 });
  proxy = (await anvil.deploy(Proxy, [logic])).address;
  await anvil.contractAt(Market.abi, proxy).write("run");
  explorers = await startExplorers(31337, {
    [proxy]: { name: "Proxy", abi: Proxy.abi },
    [logic]: { name: "Market", abi: Market.abi },
  });
});
afterAll(async () => {
  await Promise.all([stopAllEnvio(), anvil.stop(), explorers.stop()]);
  removeFolders();
});

test("from a proxy's address to rows", async () => {
  const project = tempFolder();
  const explorer = ["--explorer", "sourcify", "--explorer-url", `${explorers.url}/sourcify`];
  const flags = ["explorer", "-c", proxy, "-r", anvil.url, ...explorer, "--api-token", "abc"];
  const created = await runEnvio(project, [...IMPORT, ...flags]);
  expect(created).toMatchObject({ code: 0, output: expect.stringContaining('Left out event "Hidden"') });
  expect(created.output).toContain("npm run dev  # index\n");
  expect(readFileSync(join(project, "config.yaml"), "utf8")).toContain("start_block: 13\n");
  expect(readFileSync(join(project, ".env"), "utf8")).toBe(`ENVIO_API_TOKEN=abc\nENVIO_RPC_URL_31337=${anvil.url}/\n`);
  linkDependencies(project);
  expect(await shell(project, "npm test")).toContain("pass 6\n");

  const envio = startEnvio(project, ["start"]);
  const query = `{
    Market_Upgraded { id srcAddress implementation }
    Market_Filled { order_id order_first_token order_first_amounts order_rest tag grid }
    Market_Moved { _0 _1 }
    Market_Moved_2 { event_id class event_xmin _3 _proto__ }
    Market_Paused { chainId blockNumber }
    long: ${`Market_${LONG}`.slice(0, 63)} { a: ${LONG.slice(0, 63)} b: ${LONG.slice(0, 61)}_2 }
  }`;
  await eventually(async () =>
    expect(await envio.query(query)).toEqual({
      Market_Upgraded: [{ id: "31337_13_0", srcAddress: proxy, implementation: logic }],
      Market_Filled: [
        {
          order_id: String(2n ** 256n - 1n),
          order_first_token: short(1),
          order_first_amounts: ["-5"],
          order_rest: [{ token: short(2), amounts: ["-5"] }],
          tag: keccak256(toHex("tag")),
          grid: [["3", "4"]],
        },
      ],
      Market_Moved: [{ _0: short(3), _1: "6" }],
      Market_Moved_2: [{ event_id: "7", class: true, event_xmin: "'; --", _3: "0xabcd", _proto__: ["0", "0"] }],
      Market_Paused: [{ chainId: 31337, blockNumber: 14 }],
      long: [{ a: "9", b: "10" }],
    }),
  );
  await envio.stop();
});

test("from an artifact with hostile names, in JavaScript, with tests that notice a wrong handler", async () => {
  const names = [
    "a",
    "A",
    "a",
    '"); process.exit(3); //',
    "${HOME}",
    "constructor",
    "mockEventData",
    "indexed",
    "日本",
  ];
  const inputs = names.map((name) => ({ name, type: "uint256" }));
  const events = [
    { type: "event", name: "constructor", inputs },
    { type: "event", name: "$", inputs: [{ type: "tuple[]", components: inputs }] },
  ];
  const cwd = tempFolder({ "a.json": JSON.stringify({ contractName: "date", address: proxy, abi: events }) });
  const flags = ["local", "-a", "a.json", "-b", "5000000000", "-s", "4", "-l", "javascript", "-d", "app"];
  expect(await runEnvio(cwd, [...IMPORT, ...flags])).toEqual({
    code: 0,
    output: expect.stringContaining("npm run dev  # once .env names a node"),
  });
  const project = join(cwd, "app");
  linkDependencies(project);
  expect(await shell(project, "npm test")).toContain("pass 2\n");

  const handlers = readFileSync(join(project, "src/handlers.js"), "utf8");
  writeFiles(project, { "src/handlers.js": handlers.replace("params.A_2", "params.a") });
  expect((await startShell(project, "node --test test/*").exited).output).toContain("fail 1\n");
});

test("in ReScript, every shape compiles and is stored", async () => {
  const one = { name: "one", type: "tuple", components: [{ name: "Type", type: "address[]" }] };
  const inputs = [one, { ...one, name: "let", type: "tuple[]" }, { name: "MockEventData", type: "bool" }];
  const abi = [...Market.abi, { type: "event", name: "Block", inputs }];
  const project = tempFolder({ "context.json": JSON.stringify(abi) });
  const flags = ["local", "-a", "context.json", "-c", proxy, "-b", "anvil", "-l", "rescript"];
  expect(await runEnvio(project, [...IMPORT, ...flags])).toMatchObject({ code: 0 });
  linkDependencies(project);
  expect(await shell(project, "npm test")).toContain("pass 6\n");
});

test("answers add addresses, chains and contracts, and choose events", async () => {
  const file = join(tempFolder({ "Token.json": '["event Sent(uint256 class)", "event Other()"]' }), "Token.json");
  const inTurn =
    (...answers) =>
    async () =>
      answers.shift();
  const questions = {
    ...withoutTerminal,
    source: async () => "local" as const,
    abiFile: async () => file,
    chainId: inTurn(31337, 31337, 10, 31337),
    address: inTurn(proxy, logic, short(1), proxy),
    rpcUrl: inTurn(anvil.url, undefined),
    events: async (all) => all.slice(0, 1),
    next: inTurn("address", "address", "contract", "done"),
  };
  const files = importedFiles(await gatherContracts({}, { questions, env: {}, note: () => {} }));
  const { project } = loadProject({ directory: tempFolder(Object.fromEntries(files)) }, {});
  expect(project.schema.entities.map(({ name }) => name)).toEqual(["Token_Sent", "Token_2_Sent"]);
  expect(project.chains).toMatchObject([
    {
      id: 31337,
      startBlock: 1,
      contracts: [{ addresses: [proxy.toLowerCase(), logic.toLowerCase()] }, { contract: "Token_2" }],
    },
    { id: 10, startBlock: 0, contracts: [{ contract: "Token", addresses: [short(1)] }] },
  ]);
});

test.each([
  [() => ["local", "-c", proxy, "-b", "1"], "--abi-file is missing"],
  [() => ["local", "-a", "a.json", "-c", proxy, "-b", "1"], "no event that can be indexed"],
  [() => ["local", "-a", "a.json", "-c", proxy, "-b", "base", "-r", anvil.url], "on chain 31337, not on chain 8453"],
  [() => ["local", "-c", `0x${"aB".repeat(20)}`], "checksum"],
  [() => ["local", "-b", "polygn"], 'Did you mean "polygon"?'],
])("bad flags (%#) get a clear refusal, and nothing is written", async (flags, message) => {
  const folder = tempFolder({ "a.json": "[]" });
  expect(await runEnvio(folder, [...IMPORT, ...flags()])).toEqual({
    code: 1,
    output: expect.stringContaining(message),
  });
  expect(readdirSync(folder)).toEqual(["a.json"]);
});
