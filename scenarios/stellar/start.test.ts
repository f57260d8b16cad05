import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { mistakes } from "../../cli/project/project.fixture.js";
import { typeCheck } from "../dialects/type-check.fixture.js";
import { runEnvio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder, writeFiles } from "../support/folders.js";
import { describeWithPostgres, startPostgres } from "../support/postgres.js";
import { eventually } from "../support/wait.js";
import * as stellar from "./support.js";

const { alice, bob, token, contract, createPool, transfer, payment } = stellar;
const [factory, pool] = [contract("factory"), contract("pool")];

const CONFIG = `name: pools
chains:
  - id: 7
    ecosystem: stellar
    network: testnet
    start_block: 100
    end_block: 164
    handler: src/handlers.ts
    contracts:
      - name: Factory
        address: ${factory}
        spec: factory.xdr
      - name: Pool
`;

// Each row holds a count of all before it, so an item that is lost, repeated or out of order shows.
const SCHEMA = `type Step { id: ID!, number: Int!, what: String! }
type Counter { id: ID!, value: Int! }`;

const HANDLERS = `import { type EvmOnEventContext, indexer } from "envio";

async function step(context: EvmOnEventContext, id: string, what: string) {
  const number = ((await context.Counter.get("steps"))?.value ?? 0) + 1;
  context.Counter.set({ id: "steps", value: number });
  context.Step.set({ id, number, what });
}

const { stellar } = indexer;
stellar.contractRegister({ contract: "Factory", event: "Created" }, ({ event, context }) => {
  context.chain.Pool.add(event.params.pool);
});
stellar.onEvent({ contract: "Factory", event: "Created", where: { owner: "${alice}" } }, ({ event, context }) => {
  const { tier, curve } = event.params.terms;
  return step(context, event.id, \`created \${tier} \${curve.tag === "Stable" ? curve.values[0].toFixed(1) : ""}\`);
});
stellar.onEvent({ contract: "Pool" }, ({ event, context }) => step(context, event.id, \`pool \${event.token?.amount}\`));
stellar.onOperation({ type: "payment" }, ({ operation, context }) => step(context, operation.id, \`paid \${operation.amount}\`));
stellar.onEffect({ type: "account_credited" }, ({ effect, context }) => step(context, effect.id, \`got \${effect.amount}\`));
`;

function createProject(handlers = HANDLERS) {
  const config = `${CONFIG}save_full_history: true\n`;
  const project = tempFolder({ "config.yaml": config, "schema.graphql": SCHEMA, "src/handlers.ts": handlers });
  writeFileSync(join(project, "factory.xdr"), stellar.factorySpec());
  return project;
}

afterAll(removeFolders);

describeWithPostgres("a Stellar project", () => {
  const chain = stellar.busyChain(60);
  const each = (...operations: object[]) => operations.map((one) => ({ source: alice, operations: [one] }));
  chain.close(each(transfer(pool, alice, bob, 1n)));
  chain.close(each(createPool(factory, alice, pool), transfer(pool, alice, bob, 2n)));
  chain.close();
  chain.close(each(transfer(token, alice, bob, 3n), transfer(pool, alice, bob, 4n), payment(alice, bob, 5n)));
  chain.close();

  let postgres, services, env, clean, causes, project;
  const steps = (database) => database.rows('select * from "Step" order by number');

  beforeAll(async () => {
    [postgres, services] = await Promise.all([startPostgres(), stellar.startStandIns(chain)]);
    env = {
      ENVIO_RPC_URL_7: services.rpc.url,
      ENVIO_HORIZON_URL_7: services.horizon.url,
      ENVIO_HASURA: "false",
      ENVIO_CACHE: "true",
    };
    project = createProject();
    const database = await postgres.createDatabase();
    const run = await runEnvio(project, ["start", "--exit-at-end"], { ...env, ...database.env });
    expect(run).toMatchObject({ code: 0 });
    clean = await steps(database);
    causes = await database.rows('select _transaction_hash from "Step_history" order by number');
  });

  afterAll(async () => {
    await stopAllEnvio();
    services.stop();
    await postgres.stop();
  });

  test("follows a contract from the ledger that registers it", () => {
    expect(clean.length).toBeGreaterThan(250);
    expect(clean.slice(-5).map(({ what }) => what)).toEqual([
      "created High 85.0",
      "pool 2",
      "pool 4",
      "paid 5",
      "got 5",
    ]);
    expect(clean.map(({ what }) => what)).not.toContain("pool 1");
  });

  test("names each change's transaction in history", () => {
    const hashes = (ledger: number) => chain.ledgers.at(ledger).transactions.map(({ hash }) => hash);
    const [[created, deposit], [, moved, paid]] = [hashes(-4), hashes(-2)];
    expect(causes.slice(-5).flatMap(Object.values)).toEqual([created, deposit, moved, paid, paid]);
  });

  test("has the same rows after small pages, a lagging Horizon, a pruned RPC, a rate limit and kill -9", async () => {
    const database = await postgres.createDatabase();
    const { rpc, horizon } = services;
    const pruned = await stellar.startStandIns(chain);
    pruned.rpc.limits.oldest = 150;
    Object.assign(rpc.limits, { ledgers: 7, events: 1, scan: 2 });
    Object.assign(horizon.limits, { latest: 125, burst: 4, refillMs: 20 });
    const disturbed = {
      ...env,
      ...database.env,
      ENVIO_RPC_URL_7: `${pruned.rpc.url},${rpc.url}`,
      ENVIO_CACHE: "false",
    };
    try {
      const first = startEnvio(project, ["start"], disturbed);
      await eventually(async () => expect(await steps(database)).not.toEqual([]));
      await first.stop("SIGKILL");
      expect((await steps(database)).length).toBeLessThan(clean.length);
      horizon.limits.latest = Infinity;
      expect(await runEnvio(project, ["start", "--exit-at-end"], disturbed)).toMatchObject({ code: 0 });
      expect(await steps(database)).toEqual(clean);
    } finally {
      pruned.stop();
    }
  });

  test("indexes again from the chain cache, when the services have dropped the ledgers", async () => {
    const database = await postgres.createDatabase();
    services.rpc.limits.oldest = services.horizon.limits.oldest = 164;
    const run = await runEnvio(project, ["start", "--exit-at-end"], { ...env, ...database.env });
    expect(run).toMatchObject({ code: 0 });
    expect(await steps(database)).toEqual(clean);
  });

  test("has handlers that are typed by kind and by spec", () => {
    const wrong = [
      'onOperation({ type: "payment" }, ({ operation }) => operation.startingBalance)',
      'onEffect({ type: "trade" }, ({ effect }) => effect.amount)',
      'onEvent({ contract: "Factory", event: "Creatd" }, () => {})',
      'onEvent({ contract: "Factory", event: "Created", where: { pool: "" } }, () => {})',
      'onEvent({ contract: "Factory", event: "Created" }, ({ event }) => event.params.terms.tier === "Middle")',
      'onEvent({ contract: "Pool" }, ({ event }) => event.params)',
      'onOperation({ contract: "Factory", function: "destroy" }, () => {})',
    ];
    const right = [
      'onOperation({ contract: "Factory", function: "create" }, ({ operation }) => operation.params.terms.caps[0]?.[1] === 1n)',
      'onOperation({ contract: "Pool", function: "swap" }, ({ operation }) => operation.args.length)',
      'onOperation({ function: "swap" }, ({ operation }) => operation.contractId)',
      'onOperation({}, ({ operation }) => operation.type === "clawback" && operation.amount)',
      'onTransaction({ success: "any" }, ({ transaction }) => transaction.operations[0]?.type)',
    ];
    const calls = [...wrong, ...right].map((call) => `indexer.stellar.${call};`);
    writeFiles(project, { "src/more.ts": ['import { indexer } from "envio";', ...calls].join("\n") });
    expect(typeCheck(project).map(({ at }) => at)).toEqual(wrong.map((_, i) => `src/more.ts:${i + 2}`));
  });
});

test("mistakes in the config are named with their lines", () => {
  const config = CONFIG.replace("testnet", "tesnet").replace(factory, alice).concat("    horizon: horizon.local\n");
  expect(mistakes({ "config.yaml": config }).map((text) => text.split("\n")[0])).toEqual([
    'config.yaml:5: There is no Stellar network "tesnet".',
    `config.yaml:11: "${alice}" is not the address of a Soroban contract.`,
    "config.yaml:12: factory.xdr does not exist.",
    "config.yaml:14: An RPC URL must start with http:// or https://, and have a host and no spaces.",
  ]);
});
