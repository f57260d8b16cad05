import { callAll } from "../rpc/call-all.js";
import { RpcFailure } from "../rpc/failure.js";
import type { Session } from "../rpc/pool.js";
import { resultOf } from "../rpc/reply.js";
import { blockCall, type Header, NULL_ROUND, parseHeader, parseQuantity } from "./answers.js";
import { Disagreement, type ReadContext } from "./read-context.js";

/** A node this far past a block has had time to store it. */
const SETTLED_BLOCKS = 128;
const FULL_BLOCKS_PER_BATCH = 10;

/** The blocks at these ascending heights, less null rounds. `keep` can shrink each one as it arrives. */
export async function fetchBlocks<Kept>(
  context: ReadContext,
  numbers: readonly number[],
  withTransactions: boolean,
  keep: (header: Header, session: Session) => Kept,
): Promise<Kept[]> {
  const blocks = await callAll(context.pool, context.need, numbers, {
    call: (number) => blockCall(number, withTransactions),
    block: (number) => number,
    batchSize: withTransactions ? FULL_BLOCKS_PER_BATCH : undefined,
    accept: (outcome, number, session) => {
      const header = parseHeader(outcome, number);
      if (header === undefined) throw notYet(number);
      return header === NULL_ROUND ? [] : [keep(header, session)];
    },
    explain: (failure, number, session) => explainAbsence(context, session, failure, number),
  });
  return blocks.flat();
}

export function fetchHeaders(context: ReadContext, numbers: readonly number[]): Promise<Header[]> {
  return fetchBlocks(context, numbers, false, (header) => header);
}

export function notYet(number: number): RpcFailure {
  return new RpcFailure("behind", `does not have block ${number} yet`);
}

/** Finds out whether a node that lacks a block lags or has dropped it. Throws if the chain itself has lost it. */
export async function explainAbsence(
  { heads, need }: ReadContext,
  session: Session,
  failure: RpcFailure,
  number: number,
): Promise<RpcFailure> {
  if (failure.kind !== "behind" || session.failures === 0) return failure;
  // Asked together, so that behind a balancer one node answers both.
  const [height, block] = await session.send([{ method: "eth_blockNumber", params: [] }, blockCall(number)]);
  const nodeHead = parseQuantity(resultOf(height), "block number");
  if (nodeHead > number + SETTLED_BLOCKS && parseHeader(block, number) === undefined) {
    return new RpcFailure("missing", `is at block ${nodeHead} but does not have block ${number}`);
  }
  if ((await heads.refresh(need.signal)).number < number) throw new Disagreement(`block ${number} is gone`);
  return failure;
}
