import type { Address } from "viem";
import { startAnvil } from "../support/anvil.js";
import { type Envio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { compile } from "../support/solc.js";
import { eventually } from "../support/wait.js";

const SOURCE = `
contract Vault {
  event Deposited(uint256 amount);
  /// Depends on the order of the deposits.
  uint256 public digest;
  uint256 public total;

  constructor(uint256 amount) { deposit(amount); }

  function deposit(uint256 amount) public {
    digest = digest * 31 + amount;
    total += amount;
    emit Deposited(amount);
  }
}

contract Factory {
  event Opened(address vault);
  Vault[] vaults;

  function all() external view returns (Vault[] memory) { return vaults; }

  /// The vault's first event comes before the one that announces it.
  function open(uint256 amount) external {
    vaults.push(new Vault(amount));
    emit Opened(address(vaults[vaults.length - 1]));
  }
}`;

const HANDLERS = `import { Factory, Vault } from "generated";

Factory.Opened.contractRegister(({ event, context }) => context.addVault(event.params.vault));

Vault.Deposited.handler(async ({ event: { chainId, srcAddress, params: { amount } }, context }) => {
  const vault = await context.Vault.getOrCreate({ id: chainId + "-" + srcAddress, digest: 0n });
  context.Vault.set({ ...vault, digest: vault.digest * 31n + amount });
  const sum = await context.Sum.getOrCreate({ id: "all", total: 0n, amounts: [] });
  context.Sum.set({ ...sum, total: sum.total + amount, amounts: [...sum.amounts, String(amount)] });
});
`;

let contracts: ReturnType<typeof compile>;
beforeAll(() => void (contracts = compile(SOURCE)));
afterEach(stopAllEnvio);
afterAll(removeFolders);

async function startChain(chainId: number) {
  const anvil = await startAnvil(chainId, ["--timestamp", "1000000"]);
  const { client } = anvil;
  const factory = await anvil.deploy(contracts.Factory!);
  const vaults = async () =>
    ((await factory.read("all")) as Address[]).map((address) => anvil.contractAt(contracts.Vault!.abi, address));
  const at = (time: number) => client.setNextBlockTimestamp({ timestamp: BigInt(2_000_000 + time) });
  // Each amount is its block's time, so the amounts in the order of all chains are ascending.
  return {
    anvil,
    factory,
    vaults,
    open: (time: number) => at(time).then(() => factory.write("open", [BigInt(time)])),
    deposit: (time: number, vault: number) =>
      at(time).then(async () => (await vaults())[vault]!.write("deposit", [BigInt(time)])),
    idle: (time: number) => at(time).then(() => client.mine({ blocks: 1 })),
    async mark() {
      const id = await client.snapshot();
      return () => client.revert({ id });
    },
  };
}

function endsEqualToTheContracts(database: () => Promise<Record<string, string>>) {
  test.each(["ordered", "unordered"])("%s", async (mode) => {
    const chains = await Promise.all([startChain(901), startChain(902)]);
    const [a, b] = chains;
    const networks = chains.map(
      ({ anvil, factory }) => `
  - id: ${anvil.chainId}
    start_block: 0
    rpc: ${anvil.url}
    contracts:
      - { name: Factory, address: "${factory.address}" }
      - { name: Vault }`,
    );
    const folder = tempFolder({
      "config.yaml": `name: vaults
preload_handlers: true
contracts:
  - { name: Factory, handler: handlers.ts, events: [{ event: "Opened(address vault)" }] }
  - { name: Vault, handler: handlers.ts, events: [{ event: "Deposited(uint256 amount)" }] }
networks:${networks.join("")}`,
      "schema.graphql":
        "type Vault { id: ID!, digest: BigInt! } type Sum { id: ID!, total: BigInt!, amounts: [String!]! }",
      "handlers.ts": HANDLERS,
    });
    const env = { ...(await database()), UNORDERED_MULTICHAIN_MODE: String(mode === "unordered") };

    async function check(envio: Envio, amounts: number[]) {
      const digests: Record<string, string> = {};
      let total = 0n;
      for (const chain of chains) {
        for (const vault of await chain.vaults()) {
          digests[`${chain.anvil.chainId}-${vault.address}`] = String(await vault.read("digest"));
          total += (await vault.read("total")) as bigint;
        }
      }
      await eventually(async () => {
        const { Vault, Sum } = await envio.query("{ Vault { id digest } Sum { total amounts } }");
        expect(Object.fromEntries(Vault.map((row: Record<string, string>) => [row.id, row.digest]))).toEqual(digests);
        expect(Sum[0].total).toBe(String(total));
        const seen: number[] = Sum[0].amounts.map(Number);
        expect(mode === "ordered" ? seen : seen.sort((x, y) => x - y)).toEqual(amounts);
      });
    }

    try {
      await a.open(10);
      await b.open(20);
      const envio = startEnvio(folder, ["start"], env);
      const forkA = await a.mark();
      await a.open(30);
      await b.deposit(40, 0);
      await a.deposit(50, 1);
      const forkB = await b.mark();
      await b.open(60);
      await a.idle(70);
      await check(envio, [10, 20, 30, 40, 50, 60]);

      await forkA();
      await a.deposit(15, 0);
      await a.deposit(45, 0);
      await a.open(55);
      await a.idle(75);
      await check(envio, [10, 15, 20, 40, 45, 55, 60]);

      await envio.stop("SIGKILL");
      await forkB();
      await b.deposit(42, 0);
      await b.idle(80);
      await check(startEnvio(folder, ["start"], env), [10, 15, 20, 40, 42, 45, 55]);
    } finally {
      await Promise.all(chains.map(({ anvil }) => anvil.stop()));
    }
  });
}

describe("a factory on two chains that fork, in the embedded database", () =>
  endsEqualToTheContracts(async () => ({})));

describeWithPostgres("a factory on two chains that fork, in PostgreSQL", () => {
  let postgres: TestPostgres;
  beforeAll(async () => void (postgres = await startPostgres()));
  afterAll(() => postgres.stop());
  endsEqualToTheContracts(async () => (await postgres.createDatabase()).env);
});
