import { RpcFailure } from "../rpc/failure.js";
import type { Session } from "../rpc/pool.js";
import type { BlockId } from "../state-reads.js";
import { blockCall, parseHeader } from "./answers.js";

const NO_STATE =
  /missing trie node|historical state|state .{0,80}(not available|unavailable|pruned|not found|discarded)|no state available|pruned|\barchive\b|distance to target block/i;

/** A node that has the block but has dropped its state. Trying again there cannot help, as for a dropped block. */
export function asPruned(failure: RpcFailure): RpcFailure | undefined {
  return failure.match(NO_STATE) ? new RpcFailure("pruned", failure.message) : undefined;
}

/** Whether a call about a block has failed because the node now has another at that height. */
export async function isReplaced(failure: RpcFailure, block: BlockId, session: Session): Promise<boolean> {
  if (!["behind", "pruned", "missing", "rejected"].includes(failure.kind)) return false;
  const [outcome] = await session.send([blockCall(block.number)]);
  const header = parseHeader(outcome, block.number);
  return header !== undefined && (typeof header !== "object" || header.hash !== block.hash);
}
