/*
 * The GraphQL server against a bare HTTP server that sends the same SQL, on a million rows in PostgreSQL.
 *
 *   npm run bench:api -- [--rows 1000000] [--seconds 3] [--rounds 3]
 *
 * Each server has its own process and ten connections. Every request asks for another key, so no cached plan helps.
 */
import assert from "node:assert/strict";
import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Pool } from "undici";
import { catalogOf } from "../../runtime/api/catalog.js";
import { readLimits } from "../../runtime/api/limits.js";
import { Planner } from "../../runtime/api/planner.js";
import { connectDatabase } from "../../runtime/store/open-database.js";
import { type Market, openMarket } from "../api/market.js";
import { recordStatements, subscribe } from "../api/sockets.js";
import { removeFolders } from "../support/folders.js";
import { startPostgres } from "../support/postgres.js";

const { values: flags } = parseArgs({
  options: {
    rows: { type: "string", default: "1000000" },
    seconds: { type: "string", default: "3" },
    rounds: { type: "string", default: "3" },
  },
});
const ROWS = Number(flags.rows);
const ACCOUNTS = Math.ceil(ROWS / 100);
const CONCURRENCY = 16;
const SUBSCRIBERS = 1000;
const COMMITS = 20;
const TARGET = 0.5;

const SEED = `
insert into "Account" (id, balance, kind, active) select 'a' || n, n * 1e18, 'WALLET', true from generate_series(0, ${ACCOUNTS - 1}) n;
insert into "Transfer" (id, from_id, to_id, value, "blockNumber")
  select 't' || n, 'a' || n % ${ACCOUNTS}, 'a' || (n * 7) % ${ACCOUNTS}, n * 1e18, n from generate_series(0, ${ROWS - 1}) n;
create index on "Transfer" (from_id, "blockNumber");
create index on "Transfer" ("blockNumber");
analyze`;

const wei = (n: number) => String(BigInt(n) * 10n ** 18n);

/** `expected` works each answer out from the seed's rule, not from either server. */
const WORKLOADS = [
  {
    name: "by key",
    query: "query($key: String!) { Transfer_by_pk(id: $key) { id from_id to_id value blockNumber } }",
    keys: ROWS,
    key: (n: number) => `t${n}`,
    expected: (n: number) => ({
      Transfer_by_pk: {
        id: `t${n}`,
        from_id: `a${n % ACCOUNTS}`,
        to_id: `a${(n * 7) % ACCOUNTS}`,
        value: wei(n),
        blockNumber: n,
      },
    }),
  },
  {
    name: "nested page",
    query: `query($key: Int!) {
      Transfer(where: { blockNumber: { _gte: $key } }, order_by: { blockNumber: asc }, limit: 20) {
        id value from { id balance sent(order_by: { blockNumber: asc }, limit: 3) { id } }
      }
    }`,
    keys: ROWS - 20,
    key: (n: number) => String(n),
    expected: (first: number) => ({
      Transfer: Array.from({ length: 20 }, (_, i) => {
        const [n, from] = [first + i, (first + i) % ACCOUNTS];
        const sent = [0, 1, 2].map((k) => ({ id: `t${from + k * ACCOUNTS}` }));
        return { id: `t${n}`, value: wei(n), from: { id: `a${from}`, balance: wei(from), sent } };
      }),
    }),
  },
];

type Workload = (typeof WORKLOADS)[number];

const children: ChildProcess[] = [];

async function startServer(setup: object) {
  const child = fork(join(__dirname, "api-server.cjs"), { execArgv: [] });
  children.push(child);
  const reply = async (message: object | string) => (child.send(message), (await once(child, "message"))[0]);
  const http = new Pool(await reply(setup), { connections: CONCURRENCY });
  return { http, cpuMicros: (): Promise<number> => reply("cpu") };
}

type Server = Awaited<ReturnType<typeof startServer>>;

let drawn = 0;

async function measure({ http, cpuMicros }: Server, workload: Workload, seconds: number) {
  const samples = new Map<number, string>();
  let requests = 0;
  const [cpuBefore, started] = [await cpuMicros(), performance.now()];
  const worker = async () => {
    while (performance.now() - started < seconds * 1000) {
      const n = (drawn++ * 7919) % workload.keys;
      const body = JSON.stringify({ query: workload.query, variables: { key: workload.key(n) } });
      const text = await (await http.request({ method: "POST", path: "/v1/graphql", body })).body.text();
      assert(text.startsWith('{"data":{"Transfer'), text);
      if (requests++ % 20 === 0) samples.set(n, text);
    }
  };
  await Promise.all(Array.from({ length: CONCURRENCY }, worker));
  const perSecond = (requests * 1000) / (performance.now() - started);
  const cpu = ((await cpuMicros()) - cpuBefore) / requests;
  for (const [n, text] of samples) assert.deepEqual(JSON.parse(text), { data: workload.expected(n) });
  return { perSecond, cpu };
}

const median = (values: number[]) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

async function compare(market: Market, ours: Server, workload: Workload) {
  const planner = new Planner(catalogOf(market.deployment, { rowLimit: undefined, aggregates: [] }), readLimits({}));
  const marker = workload.key(123_456_789);
  const request = { query: workload.query, operationName: undefined, variables: new Map([["key", marker]]) };
  const { source: sql } = planner.plan("public", request);
  const bare = await startServer({ connection: market.database.connection, sql, marker });

  for (const server of [ours, bare]) await measure(server, workload, 2);
  const rounds = [];
  for (let round = 0; round < Number(flags.rounds); round++) {
    const results = new Map();
    for (const server of round % 2 ? [bare, ours] : [ours, bare]) {
      results.set(server, await measure(server, workload, Number(flags.seconds)));
    }
    rounds.push({ ours: results.get(ours), bare: results.get(bare) });
  }
  const ratios = rounds.map((round) => round.ours.perSecond / round.bare.perSecond);
  const figures = (side: "ours" | "bare") => {
    const [perSecond, cpu] = ["perSecond", "cpu"].map((name) =>
      Math.round(median(rounds.map((round) => round[side][name]))),
    );
    return `${perSecond} requests/s at ${cpu} µs of CPU each`;
  };
  console.log(`${workload.name}: Sluice ${figures("ours")}; bare ${figures("bare")}`);
  console.log(`  ratio ${median(ratios).toFixed(2)} (rounds: ${ratios.map((ratio) => ratio.toFixed(2)).join(", ")})`);
  return median(ratios) >= TARGET;
}

async function countExecutions(market: Market) {
  const reader = connectDatabase(market.database.connection);
  const statements = recordStatements(reader.readPool);
  const api = await market.serve({}, undefined, reader);
  const query = "subscription { Transfer(order_by: { blockNumber: desc }, limit: 10) { id value from { balance } } }";
  const clients = [];
  for (let i = 0; i < SUBSCRIBERS; i++) clients.push(await subscribe(api.socketUrl, query));
  for (const client of clients) await client.next();
  await statements.settled();
  const before = statements.count('"Transfer"');
  for (let n = ROWS; n < ROWS + COMMITS; n++) {
    await market.commit(`insert into "Transfer" values ('t${n}', 'a0', 'a0', 1, ${n})`);
    for (const client of clients) assert.equal((await client.nextData()).Transfer[0].id, `t${n}`);
  }
  await statements.settled();
  const executions = statements.count('"Transfer"') - before;
  console.log(`${SUBSCRIBERS} subscribers: ${executions} executions for ${COMMITS} commits, each delivered to all`);
  await api.close();
  await reader.close();
  return executions === COMMITS;
}

async function main() {
  console.log(`${ROWS} rows; ${cpus().length} cores of ${cpus()[0]?.model}; Node.js ${process.version}`);
  const postgres = await startPostgres();
  let market: Market | undefined;
  try {
    market = await openMarket((await postgres.createDatabase()).env);
    await market.reset(undefined, SEED);
    const ours = await startServer({ connection: market.database.connection, deployment: market.deployment });
    const met = [];
    for (const workload of WORKLOADS) met.push(await compare(market, ours, workload));
    met.push(await countExecutions(market));
    if (met.includes(false)) throw new Error(`The targets are a ratio of ${TARGET} and one execution for each commit.`);
  } finally {
    for (const child of children) child.kill();
    await market?.close();
    await postgres.stop();
    removeFolders();
  }
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
