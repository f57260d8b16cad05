/* eslint-disable @typescript-eslint/no-explicit-any -- the node's JSON is whatever a test makes it */
import { createHash } from "node:crypto";
import { hexToBytes, keccak256, toEventSelector } from "viem";
import type { HttpReply } from "../rpc/transport.js";

export type Json = any;
export type FakeLog = { address: string; topics: string[]; data: string } & Record<string, unknown>;
export type RpcCall = { id: number; method: string; params: Json[] };
export type FakeBlock = { header: Json; transactions: Json[]; receipts: Json[]; logs: Json[] };

export const hex = (n: number | bigint) => `0x${n.toString(16)}`;
export const word = (n: number | bigint | string) => `0x${BigInt(n).toString(16).padStart(64, "0")}`;
export const address = (n: number) => `0x${n.toString(16).padStart(40, "0")}`;
export const TOKEN = address(0x1000);
export const TRANSFER = toEventSelector("Transfer(address,address,uint256)");
export const ZERO_BLOOM = `0x${"00".repeat(256)}`;

const hashOf = (text: string) => `0x${createHash("sha256").update(text).digest("hex")}`;

export const transfer = (value: number, { from = address(1), to = address(2), token = TOKEN } = {}): FakeLog => ({
  address: token,
  topics: [TRANSFER, word(from), word(to)],
  data: word(value),
});

export class NodeError extends Error {
  constructor(
    message: string,
    readonly code = -32000,
    readonly data?: unknown,
  ) {
    super(message);
  }
}

const digests = new Map<string, Buffer>();

export function bloomOf(logs: FakeLog[]): string {
  const bloom = Buffer.alloc(256);
  for (const value of new Set(logs.flatMap((log) => [log.address, ...log.topics]))) {
    if (!digests.has(value)) digests.set(value, Buffer.from(keccak256(hexToBytes(value as "0x"), "bytes")));
    for (const at of [0, 2, 4]) {
      const bit = digests.get(value)!.readUInt16BE(at) & 2047;
      bloom[255 - (bit >> 3)]! |= 1 << (bit & 7);
    }
  }
  return `0x${bloom.toString("hex")}`;
}

/** Blocks with one transaction for each log. A hole in `blocks` is a height that the chain does not have. */
export class FakeChain {
  blocks: FakeBlock[] = [];
  #forks = 0;

  constructor(length = 0, logsAt: (number: number) => FakeLog[] = () => []) {
    while (this.blocks.length < length) this.mine(logsAt(this.blocks.length));
  }

  get head() {
    return this.blocks.length - 1;
  }

  mine(given: FakeLog[] = []): FakeBlock {
    const number = this.blocks.length;
    const hash = hashOf(`${number} ${this.#forks}`);
    const timestamp = hex(1_000 + 12 * number);
    const place = (i: number) => ({ blockHash: hash, blockNumber: hex(number), transactionIndex: hex(i) });
    const transactions = given.map((log, i) => ({
      ...place(i),
      hash: hashOf(`${hash} ${i}`),
      from: address(0xf00 + i),
      to: log.address,
      value: hex(number),
      gasPrice: "0x8",
    }));
    const logs = given.map((log, i) => ({
      ...place(i),
      transactionHash: transactions[i]!.hash,
      logIndex: hex(i),
      blockTimestamp: timestamp,
      ...log,
    }));
    const receipts = transactions.map(({ hash }, i) => ({
      ...place(i),
      transactionHash: hash,
      gasUsed: hex(21_000 + i),
      status: "0x1",
      logs: [logs[i]],
    }));
    const parentHash = this.blocks.findLast(Boolean)?.header.hash ?? word(0);
    const header = {
      number: hex(number),
      hash,
      parentHash,
      timestamp,
      logsBloom: bloomOf(given),
      gasUsed: hex(number),
    };
    return (this.blocks[number] = { header, transactions, receipts, logs });
  }

  /** A chain that shares the blocks up to `ancestor`. What it mines has other hashes. */
  fork(ancestor: number): FakeChain {
    const other = new FakeChain();
    other.blocks = this.blocks.slice(0, ancestor + 1);
    other.#forks = this.#forks + 1;
    return other;
  }
}

/** An honest node. Tests make it lie through `onCall` and `onRequest`. */
export class FakeNode {
  readonly calls: RpcCall[] = [];
  requests = 0;
  chainId = 1;
  finality = 64;
  /** Gives the result of one call, or throws a `NodeError`. */
  onCall: (call: RpcCall, honest: () => Json) => Json = (_call, honest) => honest();
  /** May take over a whole HTTP request. */
  onRequest: (body: Json) => HttpReply | "hang" | "drop" | "refuse" | undefined = () => undefined;

  constructor(public chain: FakeChain) {}

  /** Takes over the calls of one method. */
  on(method: string, handler: (params: Json[], honest: () => Json) => Json) {
    const before = this.onCall;
    this.onCall = (call, honest) =>
      call.method === method ? handler(call.params, () => before(call, honest)) : before(call, honest);
  }

  paramsOf(method: string): Json[] {
    return this.calls.filter((call) => call.method === method).map((call) => call.params[0]);
  }

  answer(body: Json): Json {
    if (Array.isArray(body)) return body.map((call) => this.answer(call));
    this.calls.push(body);
    try {
      return { jsonrpc: "2.0", id: body.id, result: this.onCall(body, () => this.#result(body) ?? null) };
    } catch (error) {
      if (!(error instanceof NodeError)) throw error;
      return { jsonrpc: "2.0", id: body.id, error: { code: error.code, message: error.message, data: error.data } };
    }
  }

  #result({ method, params: [first, second] }: RpcCall): Json {
    const { blocks, head } = this.chain;
    const at = (tag: string) =>
      blocks[tag === "latest" ? head : tag === "finalized" ? Math.max(0, head - this.finality) : Number(tag)];
    switch (method) {
      case "eth_chainId":
        return hex(this.chainId);
      case "eth_blockNumber":
        return hex(head);
      case "eth_getBlockByNumber": {
        const block = at(first);
        return block && { ...block.header, transactions: block.transactions.map((tx) => (second ? tx : tx.hash)) };
      }
      case "eth_getBlockReceipts":
        return at(first)?.receipts;
      case "eth_getTransactionByHash":
        return Object.values(blocks)
          .flatMap((block) => block.transactions)
          .find((tx) => tx.hash === first);
      case "eth_getTransactionReceipt":
        return Object.values(blocks)
          .flatMap((block) => block.receipts)
          .find((r) => r.transactionHash === first);
      case "eth_getLogs":
        return this.#logs(first);
      default:
        throw new NodeError(`the method ${method} does not exist/is not available`, -32601);
    }
  }

  /** Past its head it gives nothing and no error, as many nodes do. */
  #logs({ blockHash, fromBlock, toBlock, address, topics = [] }: Json): Json[] {
    const { blocks } = this.chain;
    const range = blockHash
      ? Object.values(blocks).filter(({ header }) => header.hash === blockHash)
      : blocks.slice(Number(fromBlock), Number(toBlock) + 1);
    if (blockHash && range.length === 0) throw new NodeError("unknown block");
    const [addresses, ...sets] = [address, ...topics].map((list) => (list?.length ? new Set(list) : undefined));
    return range
      .flatMap((block) => block.logs)
      .filter(
        (log) => (addresses?.has(log.address) ?? true) && sets.every((set, i) => set?.has(log.topics[i]) ?? true),
      );
  }
}
