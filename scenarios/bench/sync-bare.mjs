// The benchmark's job with no framework: no handlers, checks, progress or reorgs.
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import pg from "pg";
import copyStreams from "pg-copy-streams";

const [rpcUrl, databaseUrl, lastBlock] = process.argv.slice(2);
const BLOCKS_A_PAGE = 400;

const client = new pg.Client(databaseUrl);
await client.connect();
await client.query('create table "Account" (id text primary key, balance numeric not null)');
await client.query(
  'create table "Transfer" (id text primary key, "from" text, "to" text, value numeric, timestamp integer)',
);

async function fetchPage(page) {
  const [fromBlock, toBlock] = [page * BLOCKS_A_PAGE, (page + 1) * BLOCKS_A_PAGE - 1].map((n) => `0x${n.toString(16)}`);
  const body = JSON.stringify({ jsonrpc: "2.0", id: page, method: "eth_getLogs", params: [{ fromBlock, toBlock }] });
  return (await (await fetch(rpcUrl, { method: "POST", body })).json()).result;
}

const balances = new Map();

function transferLine({ topics, data, blockNumber, logIndex, blockTimestamp }) {
  const from = `0x${topics[1].slice(-40)}`;
  const to = `0x${topics[2].slice(-40)}`;
  const value = BigInt(data);
  balances.set(from, (balances.get(from) ?? 0n) - value);
  balances.set(to, (balances.get(to) ?? 0n) + value);
  return `${+blockNumber}-${+logIndex},${from},${to},${value},${+blockTimestamp}\n`;
}

const into = (table) => client.query(copyStreams.from(`copy "${table}" from stdin csv`));
const pages = Readable.from(Array.from({ length: Math.floor(lastBlock / BLOCKS_A_PAGE) + 1 }, (_, page) => page));
const lines = pages.map(fetchPage, { concurrency: 3 }).map((logs) => logs.map(transferLine).join(""));
await pipeline(lines, into("Transfer"));
await pipeline([Array.from(balances, (entry) => `${entry.join()}\n`).join("")], into("Account"));
await client.end();
