import { callAll } from "../../rpc/call-all.js";
import { RpcFailure } from "../../rpc/failure.js";
import { isJsonObject, type JsonObject } from "../../rpc/json.js";
import type { Call, Outcome } from "../../rpc/reply.js";
import { BlockReplaced, type StateRead } from "../../state-reads.js";
import { blockCall, parseHeader, parseHex, parseObject, toQuantity } from "../answers.js";
import { fetchHeaders, notYet } from "../headers.js";
import { asPruned, isReplaced } from "../node-faults.js";
import type { NodeAccess, ReadContext } from "../read-context.js";

/** A call, less the block that it is pinned to. */
export type Query =
  | readonly [method: StateMethod, ...params: unknown[]]
  | readonly [method: "eth_getTransactionByHash" | "eth_getTransactionReceipt", hash: string]
  | readonly [method: "eth_getBlockByHash"]
  /** The hash of a final block. It is asked "at" the hash of a later one, which vouches for the answer. */
  | readonly [method: "hash", number: number];

type StateMethod = "eth_call" | "eth_getBalance" | "eth_getCode" | "eth_getStorageAt" | "eth_getTransactionCount";

/** The answer to an `eth_call` whose code failed. */
export type Reverted = { readonly revertData: string };

type Read = StateRead<Query>;

/** What the EVM itself says, in the words of Geth, Erigon, Reth, Nethermind, Besu, Anvil and Hardhat. */
const EVM_FAILURE =
  /revert|invalid ?(fe)?opcode|opcode ?not ?found|bad instruction|out ?of ?gas|(invalid|bad) ?jump|stack ?(underflow|overflow|limit)|vm (execution error|exception)|evm error|write protection|return ?data ?out ?of ?bounds|gas uint64 overflow|max call depth/i;
/** Of a call that sends no value, these words are a provider's, about the user's account there. */
const NO_FUNDS = /insufficient (funds|balance)|out ?of ?funds/i;
const NO_HASH_PARAMETER = /invalid (argument|param|type)|cannot unmarshal|deserializ|expected .{0,30}(string|hex)/i;
/** Reads this close to the head go to a `realtime` endpoint first. */
const LIVE_BLOCKS = 64;

/** Makes the reads of `context.client`, in JSON-RPC batches. */
export class ReadFetcher {
  readonly #node: NodeAccess;
  /** Until a node turns down a block hash as a call's block (EIP-1898). */
  #pinsByHash = true;

  constructor(node: NodeAccess) {
    this.#node = node;
  }

  fetch(reads: readonly Read[], signal: AbortSignal): Promise<unknown[]> {
    return this.#node.withNode(signal, async (context) => {
      const live = (reads[0]?.block.number ?? 0) > context.heads.number - LIVE_BLOCKS;
      const answers = await callAll(context.pool, { ...context.need, live }, reads, {
        call: (read) => this.#callOf(read),
        block: ({ block }) => block.number,
        accept: (outcome, read) => this.#accept(outcome, read),
        async explain(failure, { block, query }, session) {
          if (query[0] !== "hash" && (await isReplaced(failure, block, session))) throw new BlockReplaced(block);
          return asPruned(failure) ?? failure;
        },
      });
      if (!this.#pinsByHash) await checkStanding(context, reads);
      return answers;
    });
  }

  #callOf({ block, query: [method, ...params] }: Read): Call {
    if (method === "hash") return blockCall(block.number);
    if (method === "eth_getBlockByHash") return { method, params: [block.hash, false] };
    if (method === "eth_getTransactionByHash" || method === "eth_getTransactionReceipt") return { method, params };
    const at = this.#pinsByHash ? { blockHash: block.hash } : toQuantity(block.number);
    const [sent] = params;
    const isPaying = isJsonObject(sent) && (sent.value ?? "0x0") !== "0x0";
    const answerIn: Call["answerIn"] = method === "eth_call" ? (error) => revertIn(error, isPaying) : undefined;
    return { method, params: [...params, at], answerIn };
  }

  #accept(outcome: Outcome, { block, query: [method] }: Read): unknown {
    if (outcome instanceof RpcFailure) {
      if (outcome.kind === "rejected" && outcome.match(NO_HASH_PARAMETER)) this.#pinsByHash = false;
      throw outcome;
    }
    if (method === "eth_getTransactionByHash" || method === "eth_getTransactionReceipt") {
      if (isJsonObject(outcome) && outcome.blockHash === block.hash) return outcome;
      throw new RpcFailure("missing", `does not have a transaction of block ${block.number}`);
    }
    if (outcome === null) throw notYet(block.number);
    if (method === "hash" || method === "eth_getBlockByHash") {
      const header = parseHeader(outcome, block.number);
      return method === "hash" && typeof header === "object" ? header.hash : parseObject(outcome, "block");
    }
    return isJsonObject(outcome) && "revertData" in outcome ? outcome : parseHex(outcome, `answer to ${method}`);
  }
}

/** Only the data is kept: nodes differ in their words, and rows must not. */
function revertIn({ code, message, data }: JsonObject, isPaying: boolean): Reverted | undefined {
  const words = String(message);
  if (code !== 3 && !EVM_FAILURE.test(words) && !(isPaying && NO_FUNDS.test(words))) return undefined;
  const text = isJsonObject(data) ? (data.data ?? data.result) : data;
  const hex = typeof text === "string" ? /^(?:reverted )?(0x(?:[\da-f]{2})*)$/i.exec(text)?.[1] : undefined;
  return { revertData: hex?.toLowerCase() ?? "0x" };
}

/** Answers by block number are of the right blocks if those are still on the chain afterwards. */
async function checkStanding(context: ReadContext, reads: readonly Read[]): Promise<void> {
  const blocks = reads.filter(({ query }) => query[0] !== "hash").map(({ block }) => block);
  const headers = await fetchHeaders(context, [...new Set(blocks.map(({ number }) => number))]);
  const standing = new Set(headers.map(({ hash }) => hash));
  const replaced = blocks.find(({ hash }) => !standing.has(hash));
  if (replaced !== undefined) throw new BlockReplaced(replaced);
}
