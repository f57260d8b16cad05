import type { Block, Log, Version } from "./chain.js";
import type { ChainPlan, EndpointPlan, Handicap } from "./scenario.js";
import { headerJson, logJson, quantity, receiptsJson, topicsOf, transactionsOf } from "./wire.js";

export type Call = { readonly id: number; readonly method: string; readonly params: readonly unknown[] };

/** The node that one request reaches, and the chain as it sees it. */
export type Node = {
  readonly chain: ChainPlan;
  readonly plan: EndpointPlan & Handicap;
  readonly view: Version;
  readonly now: number;
};

type Filter = {
  readonly fromBlock?: string;
  readonly toBlock?: string;
  readonly blockHash?: string;
  readonly address?: readonly string[];
  readonly topics?: readonly (readonly string[] | null)[];
};

const LATE_MS = 500;
const LATE_BLOCKS = 3;

class Refusal {
  readonly error: { readonly code: number; readonly message: string };

  constructor(code: number, message: string) {
    this.error = { code, message };
  }
}

export function answer(node: Node, call: Call): object {
  try {
    return { jsonrpc: "2.0", id: call.id, result: resultOf(node, call) ?? null };
  } catch (refusal) {
    if (!(refusal instanceof Refusal)) throw refusal;
    return { jsonrpc: "2.0", id: call.id, error: refusal.error };
  }
}

function resultOf(node: Node, { method, params: [subject] }: Call): unknown {
  const { chain, plan, view } = node;
  if (method === "eth_chainId") return quantity(chain.id);
  if (method === "eth_blockNumber") return quantity(view.blocks.length - 1);
  if (method === "eth_getLogs") return logs(node, subject as Filter);
  if (method === "subql_dataInfo" && plan.pruned?.says === "data-info") {
    return { desiredChainDataStart: plan.pruned.below, desiredChainDataEnd: null };
  }
  if (method === "eth_getBlockByNumber") {
    const block = blockAt(node, String(subject));
    return block && headerJson(block, !chain.blankBlooms);
  }
  if (method === "eth_getBlockReceipts" && !plan.noBlockReceipts) {
    const block = blockAt(node, String(subject));
    return block && isIndexed(node, block) ? receiptsJson(block) : null;
  }
  if (method === "eth_getTransactionReceipt") {
    const block = view.blocks.findLast((one) => one && transactionsOf(one).includes(String(subject)));
    return block && isIndexed(node, block) ? receiptsJson(block).find((one) => one.transactionHash === subject) : null;
  }
  throw new Refusal(-32601, `the method ${method} does not exist/is not available`);
}

function blockAt(node: Node, tag: string): Block | undefined {
  const { blocks, finalBlock } = node.view;
  if (tag === "latest") return blocks.at(-1);
  if (tag === "finalized") {
    if (node.chain.finality !== "tag") throw new Refusal(-32000, "finalized block not found");
    return blocks.findLast((block) => block !== undefined && block.number <= finalBlock);
  }
  const number = Number(tag);
  if (number >= blocks.length || !holds(node, number)) return undefined;
  if (blocks[number] === undefined) throw new Refusal(12, "requested epoch was a null round");
  return blocks[number];
}

/** For a block that it has dropped, a node either refuses or acts as if there were none. */
function holds({ plan: { pruned } }: Node, number: number): boolean {
  if (pruned === undefined || number >= pruned.below) return true;
  if (pruned.says !== "error") return false;
  throw new Refusal(-32000, `height is not available (requested height: ${number}, base height: ${pruned.below})`);
}

function isIndexed({ plan, view, now }: Node, { number, minedAt }: Block): boolean {
  if (number < (plan.pruned?.below ?? 0)) return false;
  return !plan.lateLogs || now - minedAt >= LATE_MS || number < view.blocks.length - LATE_BLOCKS;
}

function logs(node: Node, filter: Filter): object[] {
  const { maxAddresses = Infinity, maxResults = Infinity, truncatesAt, noLogTimestamps } = node.plan;
  if ([filter.address, ...(filter.topics ?? [])].some((list) => list && list.length > maxAddresses)) {
    throw new Refusal(-32000, "exceed max addresses or topics per search position");
  }
  const found = blocksOf(node, filter).flatMap((block) =>
    block && isIndexed(node, block)
      ? block.logs.filter((log) => passes(log, filter)).map((log) => logJson(block, log, !noLogTimestamps))
      : [],
  );
  if (found.length > maxResults) throw new Refusal(-32005, `query returned more than ${maxResults} results`);
  return found.slice(0, truncatesAt);
}

/** Blocks past the node's head give no logs and no error. */
function blocksOf(node: Node, { blockHash, fromBlock, toBlock }: Filter): Version["blocks"] {
  const { view, plan } = node;
  if (blockHash !== undefined) {
    const block = view.blocks.findLast((one) => one?.hash === blockHash);
    if (block === undefined || !holds(node, block.number)) throw new Refusal(-32000, "unknown block");
    return [block];
  }
  const [from, to] = [Number(fromBlock), Number(toBlock)];
  if (to - from + 1 > (plan.maxSpan ?? Infinity)) {
    throw new Refusal(-32000, plan.maxSpan === 4 ? "block range is too wide" : `Max range: ${plan.maxSpan}`);
  }
  return view.blocks.slice(from, to + 1).filter((_, offset) => holds(node, from + offset));
}

function passes(log: Log, { address, topics = [] }: Filter): boolean {
  const lists = [address, ...topics];
  return [log.address, ...topicsOf(log)].every((value, i) => !lists[i]?.length || lists[i].includes(value));
}
