import type { Address, Hex } from "viem";
import { type Anvil, startAnvil } from "../support/anvil.js";
import { startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { compile } from "../support/solc.js";
import { eventually } from "../support/wait.js";
import { CONTRACTS, HANDLERS, SCHEMA, SOURCE, STEPS } from "./bank.js";
import { startProvider } from "./provider.js";

const HOUR = 3_600;
const START = 1_000 * HOUR;
const WALLET = "0x00000000000000000000000000000000000a11ce";

type Contract = Awaited<ReturnType<Anvil["deploy"]>>;

// The tests are the steps of one story. A v3 project reads debug_trace*, and a v2 project trace_block.
describeWithPostgres("transactions, calls, blocks and reads on anvil", () => {
  let [anvil, postgres]: [Anvil, TestPostgres] = [undefined!, undefined!];
  let [bank, router]: [Contract, Contract] = [undefined!, undefined!];
  let contracts: ReturnType<typeof compile>;
  let indexers: Awaited<ReturnType<typeof startIndexer>>[] = [];
  let trail: string[];
  const sender = () => anvil.accounts[1]!;

  async function startIndexer(dialect: "v2" | "v3") {
    const provider = await startProvider(anvil.url, dialect === "v2" ? /^debug_/ : /^trace_/);
    const database = await postgres.createDatabase();
    const chain = `{ id: 31337, start_block: 0, max_reorg_depth: 8, rpc: "${provider.url}",
      contracts: [{ name: Bank }, { name: Router, address: "${router.address}" }] }`;
    const key = dialect === "v2" ? "compat: 2.32.0\nnetworks" : "sandbox: true\nchains";
    const folder = tempFolder({
      "config.yaml": `name: banks\nsave_full_history: true\n${CONTRACTS}${key}:\n  - ${chain}\n`,
      "schema.graphql": SCHEMA,
      "src/steps.ts": STEPS,
      "src/handlers.ts": HANDLERS[dialect],
    });
    const env = { ...database.env, ENVIO_HASURA: "false", WALLET, SENDER: sender() };
    const start = (...flags: string[]) => startEnvio(folder, ["start", "--cache", ...flags], env);
    return { provider, rows: database.rows, start, envio: start() };
  }

  /** What the handlers should have read, from the node's own answers. */
  async function chainFacts() {
    const { client } = anvil;
    const facts: Record<string, string[]> = {};
    const banks: Record<string, { id: string; total: string; digest: string }> = {};
    const { abi } = contracts.Bank!;
    let period = Math.floor(START / HOUR);
    for (let blockNumber = 0n; blockNumber <= (await client.getBlockNumber()); blockNumber++) {
      const { timestamp, hash, gasUsed } = await client.getBlock({ blockNumber });
      if (period < (period = Math.floor(Number(timestamp) / HOUR))) {
        facts[`hour ${blockNumber}`] = [timestamp, hash, gasUsed].map(String);
      }
      if (blockNumber % 3n === 0n) {
        facts[`count ${blockNumber}`] = [String(await client.getBalance({ address: WALLET, blockNumber }))];
      }
      for (const log of await client.getLogs({ blockHash: hash })) {
        const address = [bank, ...others].find((one) => one.address.toLowerCase() === log.address)?.address;
        if (address === undefined) continue;
        const read = async (functionName: string) =>
          String(await client.readContract({ address, abi, functionName, blockNumber }));
        const [total, digest] = [await read("total"), await read("digest")];
        const own = { hash: log.transactionHash as Hex };
        banks[address] = { id: address, total, digest };
        facts[`event ${blockNumber} ${own.hash} ${address}`] = [
          ...[total, "Refused13", digest, await client.getBalance({ address, blockNumber })],
          ...[(await client.getCode({ address }))!.length, 1, timestamp, (await client.getTransaction(own)).nonce],
          ...[(await client.getTransactionReceipt(own)).gasUsed, undefined, "failure"],
        ].map(String);
      }
    }
    return { facts, banks: Object.values(banks).sort((a, b) => (a.id < b.id ? -1 : 1)) };
  }

  async function expectChainState(expected: string[], which = indexers) {
    const { number, hash } = await anvil.client.getBlock();
    const { facts, banks } = await chainFacts();
    for (const { rows, envio } of which) {
      const isIndexed = eventually(async () => {
        const [tip] = await rows("select * from sluice_blocks order by block_number desc limit 1");
        if (tip?.hash !== hash) throw new Error(`Block ${number} is not indexed:\n${envio.output()}`);
      });
      const ended = envio.exited.then(({ output }) => new Error(output));
      expect(await Promise.race([isIndexed, ended])).toBeUndefined();
      expect(await rows('select steps from "Trail"')).toEqual([{ steps: expected }]);
      expect(await rows('select id, total, digest from "Account" order by id collate "C"')).toEqual(banks);
      const seen = await rows('select id, facts from "Seen"');
      expect(Object.fromEntries(seen.map(({ id, facts }) => [id, facts]))).toEqual(facts);
    }
  }

  const others: Contract[] = [];
  const pay = (to: Address, value: bigint, data?: Hex) =>
    anvil.client.sendTransaction({ account: anvil.accounts[0]!, to, value, data, chain: null, gas: 100_000n });

  /** One block at this time, with these transactions in this order. */
  async function block(seconds: number, ...transactions: (() => Promise<unknown>)[]) {
    await anvil.client.setAutomine(false);
    for (const send of transactions) await send();
    await anvil.client.setNextBlockTimestamp({ timestamp: BigInt(START + seconds) });
    await anvil.client.mine({ blocks: 1 });
    await anvil.client.setAutomine(true);
  }

  beforeAll(async () => {
    [anvil, postgres] = await Promise.all([
      startAnvil(31337, ["--timestamp", String(START), "--order", "fifo"]),
      startPostgres(),
    ]);
    contracts = compile(SOURCE);
    [bank, router] = [await anvil.deploy(contracts.Bank!), await anvil.deploy(contracts.Router!)];
    await block(
      HOUR - 1,
      () => bank.send("deposit", [1n], sender()),
      () => bank.send("deposit", [13n], sender()),
      () => bank.send("deposit", [2n]),
    );
    await block(
      HOUR,
      () => router.send("route", [bank.address, [3n, 13n, 4n]]),
      () => pay(WALLET, 50n),
      () => pay(WALLET, 60n, "0xc0ffee"),
      () => router.send("abort", [bank.address, 5n]),
      () => router.send("borrow", [bank.address, 6n]),
    );
    await block(2 * HOUR - 1);
    await block(5 * HOUR + 7);
    for (let i = 1; i <= 12; i++) await block(5 * HOUR + 7 + i);
    trail = [
      ...[`create ${bank.address}`, `create ${router.address}`],
      ...["send 0", "deposit 1 #0/0 = 1", "event 1", "send 0 failed", "deposit 13 #0/0 undone"],
      ...["deposit 2 #0/0 = 3", "event 2"],
      ...["route 3,13,4", "deposit 3 #1/1 = 6", "deposit 13 #2/1 undone", "deposit 4 #3/1 = 10", "event 3", "event 4"],
      ...["send 50", "abort 5 bigint", "deposit 5 #1/1 undone", "hour", "hour"],
    ];
    indexers = [await startIndexer("v3"), await startIndexer("v2")];
  });

  afterAll(async () => {
    await stopAllEnvio();
    for (const { provider } of indexers) provider.stop();
    await Promise.all([anvil?.stop(), postgres?.stop()]);
    removeFolders();
  });

  test("each kind of handler runs in the documented order, and the rows are the chain's", () =>
    expectChainState(trail));

  test("history names the transaction and the handler of each write", async () => {
    const { transactions } = await anvil.client.getBlock({ blockNumber: 3n });
    const causes = await indexers[0]!.rows(`select _handler, _transaction_hash, _log_index from "Trail_history"
      where _block_number = 3 order by _version limit 3`);
    expect(causes.map(Object.values)).toEqual([
      ["watched", transactions[0], null],
      ["Bank.deposit()", transactions[0], null],
      ["Bank.Deposited", transactions[0], "0"],
    ]);
  });

  test("a reorg takes back calls, transactions, periods and registered contracts", async () => {
    const id = await anvil.client.snapshot();
    await block(
      6 * HOUR,
      () => router.send("route", [bank.address, [7n]]),
      () => pay(WALLET, 70n),
    );
    const other = await anvil.deploy(contracts.Bank!);
    others.push(other);
    await block(7 * HOUR, () => other.send("deposit", [8n]));
    const lost = ["route 7", "deposit 7 #1/1 = 17", "event 7", "send 70", "hour", `create ${other.address}`];
    await expectChainState([...trail, ...lost, "deposit 8 #0/0 = 8", "event 8", "hour"]);

    await anvil.client.revert({ id });
    others.pop();
    await block(6 * HOUR - 3, () => router.send("abort", [bank.address, 7n]));
    await block(6 * HOUR - 2, () => bank.send("deposit", [9n], sender()));
    await block(6 * HOUR - 1);
    await block(6 * HOUR);
    trail.push("abort 7 bigint", "deposit 7 #1/1 undone", "send 0", "deposit 9 #0/0 = 19", "event 9", "hour");
    await expectChainState(trail);
  });

  test("a block that is replaced while a handler reads at it leaves nothing", async () => {
    const id = await anvil.client.snapshot();
    const gates = indexers.map(({ provider }) => provider.hold());
    await block(6 * HOUR + 1, () => bank.send("deposit", [10n]));
    await Promise.all(gates.map(({ reached }) => reached));
    await anvil.client.revert({ id });
    await block(6 * HOUR + 2, () => bank.send("deposit", [11n]));
    for (const { open } of gates) open();
    trail.push("deposit 11 #0/0 = 30", "event 11");
    await expectChainState(trail);
    for (const { envio } of indexers) expect(envio.output()).toContain("was replaced while a handler read");
  });

  test("indexing again takes traces, receipts and reads from the chain cache", async () => {
    for (let i = 1; i <= 9; i++) await block(6 * HOUR + 2 + i);
    await expectChainState(trail);
    const [indexer] = indexers as [(typeof indexers)[number]];
    const costly = () =>
      indexer.provider.calls.splice(0).filter(({ method }) => /trace|Receipt|eth_call|Balance/.test(method));
    await indexer.envio.stop();
    expect(costly().length).toBeGreaterThan(20);

    await indexer.rows("delete from sluice_blocks");
    indexer.envio = indexer.start("-r");
    await expectChainState(trail, [indexer]);
    expect(costly()).toEqual([]);
  });
});
