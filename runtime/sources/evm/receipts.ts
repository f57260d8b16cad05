import { callAll } from "../rpc/call-all.js";
import { RpcFailure } from "../rpc/failure.js";
import type { JsonObject } from "../rpc/json.js";
import { type Outcome, resultOf } from "../rpc/reply.js";
import { type Header, type Log, parseHex, parseList, parseLogs, parseObject, toQuantity } from "./answers.js";
import { Disagreement, type ReadContext } from "./read-context.js";

export type BlockId = { readonly number: number; readonly hash: string };
export type TransactionId = { readonly block: BlockId; readonly hash: string };

const BLOCKS_PER_BATCH = 10;
const TRIES_FOR_A_RECEIPT = 4;

/** What `keep` makes of each block's receipts. Undefined where the node cannot or will not give them all at once. */
export async function fetchBlockReceipts<Block extends BlockId, Kept>(
  { pool, need, withoutBlockReceipts }: ReadContext,
  blocks: readonly Block[],
  keep: (receipts: JsonObject[], block: Block) => Kept,
): Promise<(Kept | undefined)[]> {
  const number = blocks[0]?.number ?? 0;
  const endpoint = pool.preferred({ ...need, blocks: { fromBlock: number, toBlock: number } });
  if (endpoint !== undefined && withoutBlockReceipts.has(endpoint)) return blocks.map(() => undefined);
  return callAll(pool, need, blocks, {
    call: (block) => ({ method: "eth_getBlockReceipts", params: [toQuantity(block.number)] }),
    block: (block) => block.number,
    batchSize: BLOCKS_PER_BATCH,
    accept: (outcome, block, session) => {
      if (outcome instanceof RpcFailure && ["unsupported", "unauthorized"].includes(outcome.kind)) {
        withoutBlockReceipts.add(session.endpoint);
        return undefined;
      }
      if (isDeclined(outcome)) return undefined;
      const receipts = parseList(resultOf(outcome), "list of receipts").filter((receipt) => receipt !== null);
      return keep(
        receipts.map((receipt) => checkedReceipt(receipt, block)),
        block,
      );
    },
  });
}

/** The receipts of transactions that are known to be in their blocks. */
export function fetchReceipts<Id extends TransactionId, Kept>(
  { pool, need }: ReadContext,
  transactions: readonly Id[],
  keep: (receipt: JsonObject, transaction: Id) => Kept,
): Promise<Kept[]> {
  return callAll(pool, need, transactions, {
    call: ({ hash }) => ({ method: "eth_getTransactionReceipt", params: [hash] }),
    block: ({ block }) => block.number,
    accept: (outcome, transaction, session) => {
      const { block, hash } = transaction;
      if (outcome !== null) return keep(checkedReceipt(resultOf(outcome), block), transaction);
      const lack = `has no receipt for transaction ${hash} of block ${block.number}`;
      // The transaction may have left the chain since its block was read.
      if (session.failures >= TRIES_FOR_A_RECEIPT) throw new Disagreement(`${session.endpoint.host} ${lack}`);
      throw new RpcFailure("behind", lack);
    },
  });
}

/** Every log of a block, by way of its receipts. */
export async function fetchLogsFromReceipts(context: ReadContext, header: Header): Promise<Log[]> {
  const keep = (receipt: JsonObject): [string, Log[]] => [receiptHash(receipt), logsOf(receipt, header)];
  const [listed] = await fetchBlockReceipts(context, [header], (receipts) => receipts.map(keep));
  const logs = new Map(listed);
  const unlisted = header.transactionHashes.filter((hash) => !logs.has(hash));
  const transactions = unlisted.map((hash) => ({ block: header, hash }));
  return [...logs, ...(await fetchReceipts(context, transactions, keep))].flatMap(([, list]) => list);
}

export function logsOf(receipt: JsonObject, { number }: BlockId): Log[] {
  return parseLogs(receipt.logs, { fromBlock: number, toBlock: number });
}

export function receiptHash(receipt: JsonObject): string {
  return parseHex(receipt.transactionHash, "receipt", 32);
}

/** The node works, but has no answer to this call. The caller has another way to ask. */
export function isDeclined(outcome: Outcome): boolean {
  if (!(outcome instanceof RpcFailure)) return outcome === null;
  return ["rejected", "unsupported", "behind", "pruned", "too-large"].includes(outcome.kind);
}

function checkedReceipt(value: unknown, block: BlockId): JsonObject {
  const receipt = parseObject(value, "receipt");
  if (parseHex(receipt.blockHash, "receipt", 32) === block.hash) return receipt;
  throw new Disagreement(`the receipts and the logs of block ${block.number} are from different forks`);
}
