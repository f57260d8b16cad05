/*
 * What a sync of ERC-20 transfers leaves on disk.
 *
 *   npm run bench:size -- [--events 200000]
 */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { runEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { postgresBin, startPostgres, type TestPostgres } from "../support/postgres.js";
import { CHAIN_ID, lastBlockOf, serveChain, TOKEN } from "./sync-chain.js";

const EVENTS = Number(parseArgs({ options: { events: { type: "string", default: "200000" } } }).values.events);

const SCHEMA = `type Account { id: ID!, balance: BigInt! }
type Transfer { id: ID!, from: String! @index, to: String!, value: BigInt! @index, timestamp: Int! @index }`;

const HANDLERS = `import { Token } from "generated";
Token.Transfer.handler(async ({ event, context }) => {
  const { from, to, value } = event.params;
  for (const [id, amount] of [[from, -value], [to, value]] as const) {
    context.Account.set({ id, balance: ((await context.Account.get(id))?.balance ?? 0n) + amount });
  }
  context.Transfer.set({ id: event.block.number + "-" + event.logIndex, from, to, value, timestamp: event.block.timestamp });
});`;

const SIZES = `select t.relname as "table", c.relname as part, t.reltuples::int as rows,
    round(pg_table_size(c.oid) / t.reltuples)::int as "bytes a row"
  from pg_class t join pg_class c on c.oid = t.oid or c.oid in (select indexrelid from pg_index where indrelid = t.oid)
  where t.relnamespace = 'public'::regnamespace and t.relkind = 'r' and t.reltuples > 1000 order by 1, 2`;

async function measure(postgres: TestPostgres, rpc: string, options: object): Promise<void> {
  const { env, url, rows } = await postgres.createDatabase();
  const events = [{ event: "Transfer(address indexed from, address indexed to, uint256 value)" }];
  const contracts = [{ name: "Token", address: TOKEN, handler: "handlers.ts", events }];
  const networks = [{ id: CHAIN_ID, start_block: 0, end_block: lastBlockOf(EVENTS), rpc, contracts }];
  const config = JSON.stringify({ name: "size", compat: "2.32.0", preload_handlers: true, ...options, networks });
  const folder = tempFolder({ "config.yaml": config, "schema.graphql": SCHEMA, "handlers.ts": HANDLERS });
  const written = async () => Number((await rows("select pg_current_wal_lsn() - '0/0' as bytes"))[0].bytes);

  const before = await written();
  const { code, output } = await runEnvio(folder, ["start", "--exit-at-end"], { ...env, ENVIO_HASURA: "false" });
  assert.equal(code, 0, output);
  const wal = (await written()) - before;
  assert.deepEqual(await rows(`select count(*)::int from "Transfer"`), [{ count: EVENTS }]);
  await rows("vacuum analyze");
  const dump = join(folder, "dump");
  execFileSync(join(postgresBin ?? "", "pg_dump"), ["--format=custom", "--file", dump, url]);

  console.log(`\n${JSON.stringify(options)}`);
  console.table(await rows(SIZES));
  console.log(
    `Bytes an event: ${Math.round(wal / EVENTS)} of WAL, ${Math.round(statSync(dump).size / EVENTS)} of dump.`,
  );
}

async function main() {
  const [chain, postgres] = await Promise.all([serveChain(EVENTS), startPostgres()]);
  try {
    for (const options of [{}, { save_full_history: true, raw_events: true }])
      await measure(postgres, chain.url, options);
  } finally {
    chain.close();
    await postgres.stop();
    removeFolders();
  }
}

void main();
