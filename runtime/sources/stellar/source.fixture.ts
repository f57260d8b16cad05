import { createHorizon, createRpc, sdk } from "../../../scenarios/stellar/support.js";
import { methods } from "../../dialects/v3/ecosystems/stellar/methods.js";
import { addressSet } from "../../engine/feed/address-book.js";
import type { Item } from "../../model/item.js";
import { virtualClock } from "../rpc/virtual-clock.fixture.js";
import { StellarSource } from "./stellar-source.js";
import { createCodec } from "./xdr/codec.js";

export const codec = createCodec(sdk.xdr);

export type Handler = [method: string, options?: object];
type Setup = {
  rpc?: number;
  horizon?: number;
  contracts?: Record<string, string[]>;
  specs?: object;
  passphrase?: string;
};

/** A source on stand-ins, in virtual time. `rpc` and `horizon` say how many of each there are. */
export function sourceOn(chain, { rpc = 1, horizon = 1, contracts = {}, specs = {}, passphrase }: Setup = {}) {
  const clock = virtualClock();
  const rpcs = Array.from({ length: rpc }, () => createRpc(chain));
  const horizons = Array.from({ length: horizon }, () => createHorizon(chain, clock));
  const endpointsOf = (name: string, all: object[]) =>
    all.map((_, i) => ({ url: `http://${name}.test:${i + 1}`, role: "sync" }));
  const exchanges: { sentAt: number; waitUntil: number }[] = [];
  const transport = {
    async post(request) {
      const url = new URL(request.url);
      const sentAt = clock.now();
      await clock.sleep(20);
      const service = (url.hostname === "rpc.test" ? rpcs : horizons)[Number(url.port) - 1];
      const { status, headers, body } = service.serve(url, request.body);
      exchanges.push({ sentAt, waitUntil: clock.now() + 1000 * (headers?.["retry-after"] ?? 0) });
      return { status, retryAfter: headers?.["retry-after"], body: JSON.stringify(body) };
    },
    close: async () => {},
  };
  const own = { passphrase: passphrase ?? chain.passphrase, horizon: endpointsOf("horizon", horizons), specs };
  const configured = {
    id: 7,
    startBlock: 0,
    contracts: Object.entries(contracts).map(([contract, addresses]) => ({ contract, addresses })),
    source: { kind: "ecosystem", ecosystem: "stellar", endpoints: endpointsOf("rpc", rpcs), own },
  };
  const warnings: string[] = [];
  const logger = { debug() {}, info() {}, warn: (text: string) => warnings.push(text) };
  const source = new StellarSource(configured, { clock, logger, transport, codec });
  const { signal } = new AbortController();

  function select(handlers: Handler[]) {
    const place = { project: { chains: [configured] }, chain: configured };
    return handlers.map(([method, options = {}], id) => {
      const { name, selects, contract = "", wildcard } = methods[method].subscribe(options, place);
      const trigger = { kind: "ecosystem", name, selects };
      return {
        subscription: { id, contract, trigger, wildcard: contract === "" || wildcard === true, fromBlock: 0 },
        addresses: addressSet(new Map(contracts[contract]?.map((one) => [one, 0]))),
      };
    });
  }

  /** Reads page after page, as the engine would. */
  async function readAll(handlers: Handler[], from = chain.ledgers[0].sequence, to = chain.ledgers.at(-1).sequence) {
    const selection = select(handlers);
    await source.connect(signal);
    const items: Item[] = [];
    for (let fromBlock = from; fromBlock <= to;) {
      const toBlock = Math.min(to, fromBlock + source.pace(fromBlock).spanBlocks - 1);
      const page = await source.read({ fromBlock, toBlock, finalBlock: to, selection }, signal);
      expect([page.blocks[0].number, page.blocks.at(-1).number]).toEqual([fromBlock, page.toBlock]);
      items.push(...page.items);
      fromBlock = page.toBlock + 1;
    }
    return items;
  }

  const items = (...args: Parameters<typeof readAll>) => clock.run(readAll(...args));
  return {
    ...{ configured, source, clock, signal, rpcs, horizons, exchanges, warnings, select, items },
    rpc: rpcs[0],
    horizon: horizons[0],
    payloads: async (...handlers: Handler[]) => (await items(handlers)).map(({ payload }) => payload),
    requests: () => Object.fromEntries(source.status().requests),
  };
}

/** Lets `change` replace a service's answers. */
export function tamper(service, change: (answer, request: string, count: number) => unknown) {
  const { serve } = service;
  let count = 0;
  service.serve = (url: URL, text: string) => {
    const answer = serve(url, text);
    return change(answer, text || url.pathname, ++count) ?? answer;
  };
}
