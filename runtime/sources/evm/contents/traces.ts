import type { CallFacts } from "../../../model/evm-calls.js";
import { malformed, RpcFailure } from "../../rpc/failure.js";
import { isJsonObject, type JsonObject } from "../../rpc/json.js";
import { type Header, parseHex, parseList, parseObject, parseQuantity } from "../answers.js";
import { parseBigInt } from "../fields.js";
import { Disagreement } from "../read-context.js";

/** A message from one account to another. `success` is false too where a call around it failed, and so undid it. */
export type TracedCall = Required<CallFacts> & {
  readonly value: bigint;
  readonly output: string | undefined;
  /** 0 for the transaction's own. The others count from 1, in the order in which they began. */
  readonly callIndex: number;
  readonly depth: number;
};

export type TracedBlock = Pick<Header, "number" | "hash" | "transactionHashes">;

/** By a transaction's place in its block, its calls. Undefined where the node gave no trace of it. */
export type BlockCalls = (TracedCall[] | undefined)[];

/** A step of a trace in either form. They come depth first. */
type Frame = {
  readonly type: unknown;
  readonly message: JsonObject;
  readonly output: unknown;
  readonly hasFailed: boolean;
  readonly depth: number;
};

/** One kind of trace lists calls of these and the other does not, and `callIndex` must not depend on the node. */
const PRECOMPILE = /^0x0{37}(00[1-9a-f]|01[01]|100)$/;

/** The result of `debug_traceBlockByHash` with the `callTracer`. */
export function parseCallTraces(result: unknown, { transactionHashes }: TracedBlock): BlockCalls {
  const places = new Map(transactionHashes.map((hash, place) => [hash, place]));
  const calls: BlockCalls = [];
  for (const [position, value] of parseList(result, "list of traces").entries()) {
    const entry = parseObject(value, "trace");
    // Older nodes name no transaction, and some give the frame with nothing around it.
    const place = entry.txHash == null ? position : places.get(parseHex(entry.txHash, "trace", 32));
    const root = "type" in entry ? entry : entry.result;
    if (place === undefined) continue;
    if (isJsonObject(root)) calls[place] = callsOf(framesOf(root));
    else if (entry.error != null) throw new RpcFailure("rejected", `could not trace ${transactionHashes[place]}`);
  }
  return calls;
}

/** The result of `trace_block`. */
export function parseFlatTraces(result: unknown, { number, hash, transactionHashes }: TracedBlock): BlockCalls {
  const frames = new Map(transactionHashes.map((transaction): [string, Frame[]] => [transaction, []]));
  for (const value of parseList(result, "list of traces")) {
    const entry = parseObject(value, "trace");
    if (parseHex(entry.blockHash ?? hash, "trace", 32) !== hash) {
      throw new Disagreement(`the traces and the transactions of block ${number} are from different forks`);
    }
    // A miner's reward belongs to no transaction.
    if (entry.transactionHash == null) continue;
    const message = parseObject(entry.action, "trace");
    frames.get(parseHex(entry.transactionHash, "trace", 32))?.push({
      type: entry.type === "call" ? message.callType : entry.type,
      message,
      output: isJsonObject(entry.result) ? entry.result.output : undefined,
      hasFailed: Boolean(entry.error),
      depth: parseList(entry.traceAddress, "trace").map((step) => parseQuantity(step, "trace")).length,
    });
  }
  return transactionHashes.map((transaction) => {
    const own = frames.get(transaction) ?? [];
    return own.length === 0 ? undefined : callsOf(own);
  });
}

function framesOf(root: JsonObject): Frame[] {
  const frames: Frame[] = [];
  const open = [{ message: root, depth: 0 }];
  for (let next = open.pop(); next !== undefined; next = open.pop()) {
    const { message, depth } = next;
    frames.push({ type: message.type, message, output: message.output, hasFailed: Boolean(message.error), depth });
    for (const inner of parseList(message.calls ?? [], "trace").toReversed()) {
      open.push({ message: parseObject(inner, "trace"), depth: depth + 1 });
    }
  }
  return frames;
}

/** A `DELEGATECALL` only borrows code: the contract that is called is the one whose storage is used. */
function callsOf(frames: readonly Frame[]): TracedCall[] {
  const calls: TracedCall[] = [];
  /** By depth, whether the frame that is open there stands. */
  const stands: boolean[] = [];
  let count = 0;
  for (const { type, message, output, hasFailed, depth } of frames) {
    if (depth > stands.length) throw malformed("trace");
    const success = !hasFailed && (stands[depth - 1] ?? true);
    stands.splice(depth, Infinity, success);
    // Early tracers give no receiver for a call that failed before it began.
    if (typeof type !== "string" || !/^(static)?call$/i.test(type) || (hasFailed && message.to == null)) continue;
    const to = parseHex(message.to, "trace", 20);
    if (depth > 0 && PRECOMPILE.test(to)) continue;
    calls.push({
      from: parseHex(message.from, "trace", 20),
      to,
      input: parseHex(message.input ?? "0x", "trace"),
      value: parseBigInt(message.value ?? 0, "trace"),
      output: success ? parseHex(output ?? "0x", "trace") : undefined,
      success,
      callIndex: depth === 0 ? 0 : ++count,
      depth,
    });
  }
  return calls;
}
