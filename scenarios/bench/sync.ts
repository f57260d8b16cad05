/*
 * A first sync of ERC-20 transfers, against a script that is hard-wired for that one job.
 *
 *   npm run bench -- [--events 200000] [--rounds 3] [--only cache]
 *
 * A time runs from the start of a process to its exit, and counts only if every row is right.
 */
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { parseArgs, promisify } from "node:util";
import { PGlite } from "@electric-sql/pglite";
import { runEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { startPostgres, type TestDatabase } from "../support/postgres.js";
import { CHAIN_ID, lastBlockOf, serveChain, TOKEN, transferAt } from "./sync-chain.js";

const { values: flags } = parseArgs({
  options: {
    events: { type: "string", default: "200000" },
    rounds: { type: "string", default: "3" },
    only: { type: "string", default: "" },
  },
});
const EVENTS = Number(flags.events);

const SCHEMA = `type Account { id: ID!, balance: BigInt! }
type Transfer { id: ID!, from: String!, to: String!, value: BigInt!, timestamp: Int! }`;

const writes = (block: string, timestamp: string) => `
  const moved = from === to ? 0n : value;
  context.Account.set({ id: from, balance: (sender?.balance ?? 0n) - moved });
  context.Account.set({ id: to, balance: (receiver?.balance ?? 0n) + moved });
  context.Transfer.set({ id: ${block} + "-" + event.logIndex, from, to, value, timestamp: ${timestamp} });`;

const V2_HANDLERS = `import { Token } from "generated";
Token.Transfer.handler(async ({ event, context }) => {
  const { from, to, value } = event.params;
  const [sender, receiver] = await Promise.all([context.Account.get(from), context.Account.get(to)]);
  ${writes("event.block.number", "event.block.timestamp")}
});`;

const V1_HANDLERS = `import { TokenContract } from "generated";
TokenContract.Transfer.loader(({ event, context }) => {
  context.Account.load(event.params.from);
  context.Account.load(event.params.to);
});
TokenContract.Transfer.handler(({ event, context }) => {
  const { from, to, value } = event.params;
  const [sender, receiver] = [context.Account.get(from), context.Account.get(to)];
  ${writes("event.blockNumber", "event.blockTimestamp")}
});`;

const V2 = "compat: 2.32.0\npreload_handlers: true\n";
const LOWERCASE = `${V2}address_format: lowercase\n`;

type Variant = { name: string; config: string; handlers?: string; isCached?: boolean; isEmbedded?: boolean };

const VARIANTS: Variant[] = [
  { name: "first sync", config: LOWERCASE },
  { name: "from the cache", config: LOWERCASE, isCached: true },
  { name: "checksummed addresses", config: V2 },
  { name: "v1 loaders", config: "compat: 1.4.1\n", handlers: V1_HANDLERS },
  { name: "embedded database", config: LOWERCASE, isEmbedded: true },
  { name: "full history", config: `${LOWERCASE}save_full_history: true\n` },
  { name: "sandbox", config: `${LOWERCASE}sandbox: true\n` },
];

function projectOf({ config, handlers = V2_HANDLERS }: Variant): string {
  const contracts = [
    {
      name: "Token",
      address: TOKEN,
      handler: "handlers.ts",
      events: [{ event: "Transfer(address indexed from, address indexed to, uint256 value)" }],
    },
  ];
  const networks = [{ id: CHAIN_ID, start_block: 0, end_block: lastBlockOf(EVENTS), contracts }];
  return tempFolder({
    "config.yaml": `name: bench\n${config}networks: ${JSON.stringify(networks)}\n`,
    "schema.graphql": SCHEMA,
    "handlers.ts": handlers,
  });
}

const digestOf = (table: string, columns: string) => `(select md5(string_agg(line, ';' order by line collate "C"))
  from (select lower(concat_ws(' ', ${columns})) as line from "${table}") as lines) as "${table}"`;
const DIGESTS = `select ${digestOf("Account", "id, balance")}, ${digestOf("Transfer", 'id, "from", "to", value, timestamp')}`;

function expectedDigests() {
  const balances = new Map<string, bigint>();
  const transfers = Array.from({ length: EVENTS }, (_, n) => {
    const { block, logIndex, from, to, value, timestamp } = transferAt(n);
    balances.set(from, (balances.get(from) ?? 0n) - value).set(to, (balances.get(to) ?? 0n) + value);
    return `${block}-${logIndex} ${from} ${to} ${value} ${timestamp}`;
  });
  const md5 = (lines: string[]) => createHash("md5").update(lines.sort().join(";")).digest("hex");
  return [{ Account: md5([...balances].map((entry) => entry.join(" "))), Transfer: md5(transfers) }];
}

async function embeddedDigests(folder: string) {
  const database = await PGlite.create(folder);
  return (await database.query(DIGESTS).finally(() => database.close())).rows;
}

/** `run` is timed. `digests` reads what it has stored. */
type Contender = {
  name: string;
  run(database: TestDatabase): Promise<unknown>;
  digests(database: TestDatabase): Promise<unknown>;
};

async function sluice(variant: Variant, rpcUrl: string, spare: TestDatabase): Promise<Contender> {
  const { name, isCached, isEmbedded } = variant;
  const folder = projectOf(variant);
  async function envio(args: string[], env = {}) {
    const { code, output } = await runEnvio(folder, args, { ...env, [`ENVIO_RPC_URL_${CHAIN_ID}`]: rpcUrl });
    assert.equal(code, 0, output);
  }
  const start = ["start", "--exit-at-end", ...(isCached ? ["--cache"] : [])];
  await (isCached ? envio(start, spare.env) : envio(["codegen"]));
  return {
    name,
    run: ({ env }) => envio(start, { ...(isEmbedded ? {} : env), ENVIO_HASURA: "false" }),
    async digests({ rows }) {
      if (!isEmbedded) return rows(DIGESTS);
      const data = join(folder, ".envio/database");
      return embeddedDigests(data).finally(() => rmSync(data, { recursive: true }));
    },
  };
}

async function main() {
  const [postgres, chain] = [await startPostgres(), await serveChain(EVENTS)];
  try {
    const script = [join(__dirname, "sync-bare.mjs"), chain.url];
    const contenders: Contender[] = [
      {
        name: "hard-wired script",
        run: ({ url }) => promisify(execFile)(process.execPath, [...script, url, String(lastBlockOf(EVENTS))]),
        digests: ({ rows }) => rows(DIGESTS),
      },
    ];
    for (const variant of VARIANTS.filter(({ name }, i) => i === 0 || name.includes(flags.only))) {
      contenders.push(await sluice(variant, chain.url, await postgres.createDatabase()));
    }
    const expected = expectedDigests();
    const times = contenders.map((): number[] => []);
    for (let round = 0; round < Number(flags.rounds); round++) {
      for (const [i, { name, run, digests }] of contenders.entries()) {
        const database = await postgres.createDatabase();
        const began = performance.now();
        await run(database);
        times[i]!.push((performance.now() - began) / 1000);
        assert.deepEqual(await digests(database), expected, `Wrong rows: ${name}`);
      }
    }
    const medians = times.map((list) => list.sort((a, b) => a - b)[list.length >> 1]!);
    console.log(`${EVENTS} transfers, medians of ${flags.rounds}; ${cpus().length} × ${cpus()[0]?.model}`);
    const figures = medians.map((seconds) => ({
      seconds: +seconds.toFixed(2),
      "× script": +(seconds / medians[0]!).toFixed(2),
      "× first sync": +(seconds / medians[1]!).toFixed(2),
    }));
    console.table(Object.fromEntries(contenders.map(({ name }, i) => [name, figures[i]])));
  } finally {
    chain.close();
    await postgres.stop();
    removeFolders();
  }
}

void main();
