import { type AbiEvent, parseAbiItem } from "viem";
import type { EvmChainSettings, EvmEvent, EvmEventPayload, RpcEndpoint } from "../../model/evm.js";
import type { BlockRef, Item, Subscription } from "../../model/item.js";
import type { Chain } from "../../model/project.js";
import { createSource } from "../create-source.js";
import type { HttpReply, HttpRequest, SocketRequest, Transport } from "../rpc/transport.js";
import { virtualClock } from "../rpc/virtual-clock.fixture.js";
import type { Selected, Source, SourceTools } from "../source.js";
import { FakeChain, type FakeNode, TOKEN, transfer } from "./fake-node.fixture.js";

export const TRANSFER_EVENT = "Transfer(address indexed from, address indexed to, uint256 value)";
export const LATENCY_MS = 20;

export function eventOf(source: string | AbiEvent, changes: Partial<EvmEvent> = {}): EvmEvent {
  const abi = typeof source === "string" ? (parseAbiItem(`event ${source}`) as AbiEvent) : source;
  const paramNames = abi.inputs.map((input, i) => input.name || `_${i}`);
  const fields = { block: [], transaction: [] };
  return { kind: "evm-event", name: abi.name, abi, paramNames, tuples: "array", fields, labels: [], ...changes };
}

/** Addresses are a list, or a map to the block from which each counts. */
export function select(
  event: string | EvmEvent = TRANSFER_EVENT,
  addresses: string[] | Record<string, number> = [TOKEN],
  changes: Partial<Subscription> = {},
): Selected {
  const from = new Map(Array.isArray(addresses) ? addresses.map((one) => [one, 0]) : Object.entries(addresses));
  const trigger = typeof event === "string" ? eventOf(event) : event;
  return {
    subscription: { id: 0, contract: "Token", trigger, wildcard: false, fromBlock: 0, ...changes },
    addresses: { size: from.size, activeFrom: (one) => from.get(one), [Symbol.iterator]: () => from.keys() },
  };
}

export function chainOf(endpoints: RpcEndpoint[], { id = 1, missingVariables = [] as string[] } = {}): Chain {
  const source = { kind: "evm", addressFormat: "lowercase", endpoints, missingVariables } as const;
  return { id, startBlock: 0, blockLag: 0, skip: false, contracts: [], source };
}

/** A chain whose transfers carry the values 0, 1, 2, … in order. */
export function countingChain(length: number, perBlock: (number: number) => number = () => 1) {
  let count = 0;
  const chain = new FakeChain(length, (number) => Array.from({ length: perBlock(number) }, () => transfer(count++)));
  return { chain, values: Array.from({ length: count }, (_, i) => i) };
}

export const payloadsOf = (items: readonly Item[]) => items.map((item) => item.payload as EvmEventPayload);
export const valuesOf = (items: readonly Item[]) => payloadsOf(items).map(({ params }) => Number(params.value));

type Served = FakeNode | ({ node: FakeNode } & Partial<RpcEndpoint>);

/** Any other server that the source talks to, and the chain's settings that name it. */
type Extra = {
  settings?: Partial<EvmChainSettings>;
  serve?: (request: HttpRequest) => HttpReply | "hang" | "drop";
  wrap?: (source: Source, chain: Chain, tools: SourceTools) => Promise<Source>;
};

function replyOf(node: FakeNode, body: unknown) {
  node.requests++;
  return node.onRequest(body) ?? { status: 200, body: JSON.stringify(node.answer(body)) };
}

/** The real source on fake nodes and virtual time. The nodes' hosts are `a.test`, `b.test` and so on. */
export const openSource = (...served: Served[]) => openSourceWith({}, ...served);

export async function openSourceWith({ settings, serve, wrap }: Extra, ...served: Served[]) {
  const clock = virtualClock();
  const entries = served.map((entry, i) => ({
    url: `https://${"abcde"[i]}.test/`,
    role: "sync" as const,
    ...("node" in entry ? entry : { node: entry }),
  }));
  const posts: HttpRequest[] = [];
  const sockets: SocketRequest[] = [];
  const transport: Transport = {
    async post(request, signal) {
      const node = entries.find(({ url }) => new URL(url).host === new URL(request.url).host)?.node;
      posts.push(request);
      await clock.sleep(LATENCY_MS, signal);
      const reply = node ? replyOf(node, JSON.parse(request.body)) : serve!(request);
      if (reply === "hang") await clock.sleep(1e12, signal);
      if (typeof reply !== "string")
        return reply.body!.length > request.maxBytes ? { ...reply, body: undefined } : reply;
      throw Object.assign(new Error(reply), { code: reply === "drop" ? "ECONNRESET" : "ECONNREFUSED" });
    },
    listen(request, signal) {
      sockets.push(request);
      return clock.sleep(1e12, signal);
    },
    close: async () => {},
  };
  const lines = { debug: [] as string[], info: [] as string[], warn: [] as string[], error: [] as string[] };
  const keep = (list: string[]) => (message: string) => void list.push(message);
  const logger = { debug: keep(lines.debug), info: keep(lines.info), warn: keep(lines.warn), error: keep(lines.error) };
  const plain = chainOf(entries);
  const chain = { ...plain, source: { ...plain.source, ...settings } };
  const created = await createSource(chain, { clock, logger, transport });
  const source = wrap ? await wrap(created, chain, { clock, logger }) : created;
  const { signal } = new AbortController();

  /** Reads a range as the engine does: at the source's pace, and asking again for the rest of a short page. */
  async function readAll(fromBlock: number, toBlock: number, finalBlock: number, selection: Selected[]) {
    const gaps = [[fromBlock, toBlock] as const];
    const running = new Set<Promise<void>>();
    const pages: { from: number; items: readonly Item[]; blocks: readonly BlockRef[] }[] = [];
    while (gaps.length > 0 || running.size > 0) {
      while (gaps.length > 0 && running.size < source.pace(fromBlock).concurrency) {
        const [from, end] = gaps.sort(([a], [b]) => a - b).shift()!;
        const to = Math.min(end, from + source.pace(from).spanBlocks - 1, from <= finalBlock ? finalBlock : Infinity);
        if (to < end) gaps.push([to + 1, end]);
        const reading = source.read({ fromBlock: from, toBlock: to, finalBlock, selection }, signal).then((page) => {
          if (page.kind === "moved") throw new Error("moved");
          running.delete(reading);
          pages.push({ from, ...page });
          if (page.toBlock < to) gaps.push([page.toBlock + 1, to]);
        });
        running.add(reading);
      }
      await Promise.race(running);
    }
    pages.sort((a, b) => a.from - b.from);
    const items = pages.flatMap((page) => page.items);
    return { pages, items, values: valuesOf(items), blocks: pages.flatMap((page) => page.blocks) };
  }

  const connect = () => clock.run(source.connect(signal));

  /** Connects, and reads up to the head. */
  async function sync({ selection = [select()], fromBlock = 0, finalBlock = undefined as number | undefined } = {}) {
    const startedAt = clock.now();
    const head = await connect();
    const read = await clock.run(readAll(fromBlock, head.number, finalBlock ?? head.finalizedBlock ?? -1, selection));
    return { ...read, elapsedMs: clock.now() - startedAt };
  }

  const read = (fromBlock: number, toBlock: number, finalBlock: number, selection = [select()]) =>
    clock.run(readAll(fromBlock, toBlock, finalBlock, selection));

  return { source, clock, signal, lines, posts, sockets, connect, sync, read };
}
