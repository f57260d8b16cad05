// A made-up chain of ERC-20 transfers, served on loopback. Every transfer follows from its number.
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

export const TOKEN = `0x${"70".repeat(20)}`;
export const CHAIN_ID = 31337;
export const PER_BLOCK = 25;
const ACCOUNTS = 50_000;
const TRANSFER = "0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef";
/** Empty blocks after the last transfer, which make it final. */
const TAIL = 100;

const hex = (n: number) => `0x${n.toString(16)}`;
const word = (digits: string) => `0x${digits.padStart(64, "0")}`;
const hashOf = (block: number) => word(`b${(block + 1).toString(16)}`);
const timeOf = (block: number) => 1_700_000_000 + 12 * block;
const scatter = (n: number) => (Math.imul(n ^ (n >>> 7), 0x9e3779b1) >>> 0) % ACCOUNTS;
const account = (n: number) => `0x${(0xa0000000 + n).toString(16).repeat(5)}`;

export function transferAt(n: number) {
  const [block, logIndex] = [1 + Math.floor(n / PER_BLOCK), n % PER_BLOCK];
  const [from, to] = [account(scatter(2 * n)), account(scatter(2 * n + 1))];
  return { block, logIndex, from, to, value: BigInt(n + 1) * 10n ** 15n, timestamp: timeOf(block) };
}

export const lastBlockOf = (events: number) => Math.ceil(events / PER_BLOCK);

function logsIn(fromBlock: number, toBlock: number, events: number): string {
  const logs = [];
  for (let n = Math.max(0, fromBlock - 1) * PER_BLOCK; n < Math.min(events, toBlock * PER_BLOCK); n++) {
    const { block, logIndex, from, to, value, timestamp } = transferAt(n);
    logs.push({
      address: TOKEN,
      topics: [TRANSFER, word(from.slice(2)), word(to.slice(2))],
      data: word(value.toString(16)),
      blockNumber: hex(block),
      blockHash: hashOf(block),
      blockTimestamp: hex(timestamp),
      transactionHash: word(`c${n.toString(16)}`),
      transactionIndex: hex(logIndex),
      logIndex: hex(logIndex),
      removed: false,
    });
  }
  return JSON.stringify(logs);
}

type Call = { id: unknown; method: string; params: unknown[] };

export async function serveChain(events: number) {
  const head = lastBlockOf(events) + TAIL;
  const tags: Record<string, number> = { latest: head, finalized: head - TAIL / 2, safe: head - TAIL / 2 };

  function resultOf({ method, params: [first] }: Call): string | undefined {
    if (method === "eth_chainId") return `"${hex(CHAIN_ID)}"`;
    if (method === "eth_getLogs") {
      const { fromBlock, toBlock } = first as Record<string, string>;
      return logsIn(Number(fromBlock), Number(toBlock), events);
    }
    if (method !== "eth_getBlockByNumber") return undefined;
    const n = tags[first as string] ?? Number(first);
    const header = { number: hex(n), hash: hashOf(n), parentHash: hashOf(n - 1), timestamp: hex(timeOf(n)) };
    return JSON.stringify(n > head ? null : header);
  }

  function answer(call: Call): string {
    const result = resultOf(call);
    const outcome = result ? `"result":${result}` : '"error":{"code":-32601,"message":"method not found"}';
    return `{"jsonrpc":"2.0","id":${JSON.stringify(call.id)},${outcome}}`;
  }

  const server = createServer(async (request, response) => {
    const calls: Call | Call[] = JSON.parse(Buffer.concat(await request.toArray()).toString());
    response.end(Array.isArray(calls) ? `[${calls.map(answer).join()}]` : answer(calls));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, close: () => server.close().closeAllConnections() };
}
