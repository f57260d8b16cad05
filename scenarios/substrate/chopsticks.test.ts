import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeWithPostgres, startPostgres } from "../support/postgres.js";
import { eventually } from "../support/wait.js";
import { configOf, succeed } from "./support.js";

const SCHEMA = `
"Added up from events."
type Account { id: ID! balance: BigInt! }
"Read from storage."
type Stored { id: ID! balance: BigInt! }
type Payment { id: ID! amount: BigInt! outcome: String! error: String hash: String! }
type Census { id: ID! accounts: Int! deposit: BigInt! }`;

// Runtime 900 has no event for a fee, so only those who never sign can be added up.
const HANDLERS = `import { indexer } from "envio";

indexer.substrate.onEvent({ pallet: "Balances", event: "Transfer" }, async ({ event, context }) => {
  // The others are the collators' rewards.
  if (event.extrinsic?.signer === undefined) return;
  const { to, amount } = event.params;
  context.Account.set({ id: to, balance: ((await context.Account.get(to))?.balance ?? 0n) + amount });
});

indexer.substrate.onCall({ pallet: "Balances", call: "transfer", success: "any" }, async ({ call, context }) => {
  const { block, extrinsic, path, args, outcome, error } = call;
  const id = [block.number, extrinsic.index, ...path].join("-");
  context.Payment.set({ id, amount: args.value, outcome, error: error?.name, hash: extrinsic.hash });
  const parties = [call.sender, args.dest.value];
  const accounts = await context.chain.getStorageMany("System.Account", parties.map((party) => [party]));
  accounts.forEach(({ data }, i) => context.Stored.set({ id: parties[i], balance: data.free }));
});

indexer.substrate.onBlock({}, async ({ context }) => {
  const [accounts, deposit] = await Promise.all([context.chain.getEntries("System.Account"), context.chain.getConstant("Balances.ExistentialDeposit")]);
  context.Census.set({ id: "now", accounts: accounts.length, deposit });
});`;

const UNIT = 10 ** 12;

describeWithPostgres("a real runtime in Chopsticks", () => {
  let child, postgres;

  afterAll(async () => {
    await stopAllEnvio();
    child?.kill("SIGKILL");
    await postgres?.stop();
    removeFolders();
  });

  test("transfers, a failure, a batch and a reorg are indexed, and balances equal the chain's storage", async () => {
    const env = { LOG_LEVEL: "error" };
    child = fork(join(__dirname, "chopsticks-node.cjs"), {
      env,
      execArgv: [],
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    let problems = "";
    child.stderr.on("data", (text) => (problems += text));
    const ended = once(child, "exit").then(([code]) =>
      Promise.reject(new Error(`Chopsticks ended with ${code}: ${problems}`)),
    );
    const [[url], server] = await Promise.all([
      Promise.race([once(child, "message"), ended]),
      startPostgres().then((one) => (postgres = one)),
    ]);
    async function rpc(method: string, ...params: unknown[]) {
      const { result, error } = await (
        await fetch(url, { method: "POST", body: JSON.stringify({ id: 1, method, params }) })
      ).json();
      if (error) throw new Error(error.message);
      return result;
    }
    const [alice, bob, carol, dave] = await Promise.all(
      ["Alice", "Bob", "Charlie", "Dave"].map((name) => rpc("test_address", name)),
    );
    const pay = (to, units) => ["balances", "transfer", to, String(units * UNIT)];

    const first = await rpc("test_block", ["Alice", pay(bob, 1)], ["Alice", pay(bob, 5000)]);
    const batch = await rpc("test_block", [
      "Alice",
      ["utility", "batch", pay(carol, 2), pay(bob, 6000), pay(carol, 3)],
    ]);
    await rpc("test_block", ["Alice", pay(dave, 4)]);

    const database = await server.createDatabase();
    const folder = tempFolder({
      "config.yaml": configOf({ rpc: url, start_block: first.number, handler: "handlers.mjs" }),
      "schema.graphql": SCHEMA,
      "handlers.mjs": HANDLERS,
    });
    expect(await succeed(folder, ["substrate", "metadata"])).toContain("statemine 900");
    const envio = startEnvio(folder, ["start"], { ...database.env, ENVIO_HASURA: "false" });

    async function expectChain(payments: string[]) {
      const balances = await rpc("test_balances");
      const table = async (name) =>
        Object.fromEntries((await database.rows(`select id, balance from "${name}"`)).map(Object.values));
      const of = (...accounts) =>
        Object.fromEntries(accounts.filter((one) => one in balances).map((one) => [one, balances[one]]));
      await eventually(async () => {
        const rows = await database.rows(`select * from "Payment" order by id collate "C"`);
        expect(rows.map(({ amount, outcome, error }) => `${amount / UNIT} ${error ?? outcome}`)).toEqual(payments);
        expect(rows.slice(0, 2).map(({ hash }) => hash)).toEqual(first.extrinsics);
        expect(await table("Account")).toEqual(of(bob, carol, dave));
        expect(await table("Stored")).toEqual(of(alice, bob, carol, dave));
        expect(await database.rows(`select accounts from "Census" where deposit > 0`)).toEqual([
          { accounts: Object.keys(balances).length },
        ]);
      }).catch((error) => Promise.reject(new Error(`${error.message}\n${envio.output()}`)));
    }
    const common = ["1 succeeded", "5000 InsufficientBalance", "2 succeeded", "6000 InsufficientBalance", "3 skipped"];
    await expectChain([...common, "4 succeeded"]);

    await rpc("dev_setHead", batch.hash);
    await rpc("test_block", ["Alice", pay(bob, 7)]);
    await rpc("test_block");
    await expectChain([...common, "7 succeeded"]);
    expect(await rpc("test_balances")).not.toHaveProperty(dave);
  });
});
