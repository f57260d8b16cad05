import { bech32 } from "@scure/base";
import { MsgExecuteContract } from "cosmjs-types/cosmwasm/wasm/v1/tx";
import { load } from "../../cli/project/project.fixture.js";
import { api } from "../../runtime/dialects/v3/ecosystems/cosmos/api.js";
import { addressSet } from "../../runtime/engine/feed/address-book.js";
import { systemClock } from "../../runtime/model/clock.js";
import { chainsOf } from "../../runtime/model/ecosystem.js";
import { ecosystem } from "../../runtime/sources/cosmos/ecosystem.js";
import type { CosmosSettings } from "../../runtime/sources/cosmos/settings.js";
import { createNetworkTransport } from "../../runtime/sources/rpc/network-transport.js";
import { COSMOS_CHAIN_ID, event, message, startNode } from "../support/cosmos.js";

export const contractAddress = (n: number) => bech32.encode("cosmos", bech32.toWords(new Uint8Array(32).fill(n)));

export function call(
  contract: string,
  json: string | object,
  events = [event("wasm", { _contract_address: contract })],
) {
  const msg = Buffer.from(typeof json === "string" ? json : JSON.stringify(json));
  return message(MsgExecuteContract, { contract, msg }, events);
}

export function projectFiles(own: object = {}, files: Record<string, string> = {}, top: object = {}) {
  const chains = [{ id: 1, ecosystem: "cosmos", chain_id: COSMOS_CHAIN_ID, start_block: 0, ...own }];
  return { "config.yaml": JSON.stringify({ name: "cosmos", ...top, chains }), ...files };
}

export function placeOf(own: object = {}, files: Record<string, string> = {}) {
  const { project } = load(projectFiles(own, files));
  return { project, chain: chainsOf<CosmosSettings>(project, "cosmos")[0]! };
}

/** Time runs fifty times as fast, except towards a request's deadline. */
const hastyClock = {
  ...systemClock,
  now: () => 50 * performance.now(),
  sleep: (ms: number, signal?: AbortSignal) => systemClock.sleep(ms < 10_000 ? ms / 50 : ms, signal),
};

const opened: (() => Promise<unknown>)[] = [];

export const closeAll = () => Promise.all(opened.splice(0).map((close) => close()));

export async function serve(chain: object) {
  const node = await startNode(chain);
  opened.push(node.stop);
  return node;
}

/** The real source of a project whose one chain has these keys. */
export async function open(own: object, files: Record<string, string> = {}) {
  const place = placeOf(own, files);
  const warnings: string[] = [];
  const logger = { debug() {}, info() {}, error() {}, warn: (text: string) => warnings.push(text) };
  const source = await ecosystem.createSource(place.chain, {
    logger,
    clock: hastyClock,
    transport: createNetworkTransport(),
  });
  opened.push(() => source.close());
  const { signal } = new AbortController();
  const head = await source.connect(signal);

  function page(handlers: [string, object][], fromBlock = 0, toBlock = head.number) {
    const selection = handlers.map(([method, options], id) => {
      const { name, selects, contract = "", fromBlock = 0 } = api.methods[method]!.subscribe(options, place)!;
      const addresses = place.chain.contracts.find((one) => one.contract === contract)?.addresses ?? [];
      return {
        subscription: {
          id,
          contract,
          trigger: { kind: "ecosystem", name, selects },
          wildcard: contract === "",
          fromBlock,
        },
        addresses: addressSet(new Map(addresses.map((address) => [address, 0]))),
      };
    });
    return source.read({ fromBlock, toBlock, finalBlock: head.number, selection }, signal);
  }

  /** What the handlers would be given, in order. */
  async function seen(...handlers: [string, object][]) {
    const { items } = await page(handlers);
    return items.map(({ payload }) => api.methods.onEvent!.argumentsOf(payload));
  }

  const readsAt = async (height: number) =>
    api.chainContext!((await page([["onBlock", {}]], height, height)).items[0], source.reader, place.chain);
  return { source, head, signal, warnings, page, seen, readsAt };
}
