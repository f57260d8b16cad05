import { callAll } from "../rpc/call-all.js";
import { resultOf } from "../rpc/reply.js";
import { type Header, type Log, parseLogs } from "./answers.js";
import { createBloomTest } from "./bloom.js";
import { fetchLogs } from "./fetch-logs.js";
import type { Keccak } from "./keccak.js";
import { applyFilter, type LogFilter } from "./log-filter.js";
import { isRound } from "./log-limits.js";
import { Disagreement, type ReadContext } from "./read-context.js";
import { fetchBlockReceipts, isDeclined, logsOf } from "./receipts.js";

/** A node may still be indexing the logs of blocks this close to the head. */
export const FRESH_BLOCKS = 16;
/** Blooms give false positives, so the waiting must end. */
const WAITS_MS = [150, 450];

/**
 * Asks again for the blocks in which the filter found nothing though their bloom does not rule it out: the logs may
 * have come from another fork, or from a node that had stored the header but not yet indexed the block.
 */
export async function fetchLateLogs(
  context: ReadContext,
  { filter, logs }: { filter: LogFilter; logs: readonly Log[] },
  headers: readonly Header[],
  keccak: Keccak,
): Promise<Log[]> {
  const test = createBloomTest(filter, keccak);
  const withLogs = new Set(logs.map((log) => log.blockNumber));
  let open = headers.filter(({ number, json }) => !withLogs.has(number) && test(json.logsBloom) !== "excludes");
  const found: (readonly Log[])[] = [];
  const settle = (answers: readonly (readonly Log[] | undefined)[], isProof: boolean): void => {
    for (const answer of answers) found.push(answer ?? []);
    open = open.filter((_, i) => (isProof ? answers[i] === undefined : answers[i]?.length === 0));
  };

  settle(await fetchByHash(context, filter, open), false);
  const freshFrom = context.heads.number - FRESH_BLOCKS;
  open = open.filter((header) => {
    const couldHaveLogs = test(header.json.logsBloom) === "may-match" || header.transactionHashes.length > 0;
    return header.number > freshFrom && couldHaveLogs;
  });
  const fromReceipts = await fetchBlockReceipts(context, open, (receipts, header) => {
    if (receipts.length < header.transactionHashes.length) return undefined;
    const all = receipts.flatMap((receipt) => logsOf(receipt, header));
    return applyFilter(filter, all);
  });
  settle(fromReceipts, true);
  for (const waitMs of WAITS_MS) {
    if (open.length === 0) break;
    await context.clock.sleep(waitMs, context.need.signal);
    settle(await fetchByHash(context, filter, open), false);
  }
  return found.flat();
}

async function fetchByHash(
  context: ReadContext,
  filter: LogFilter,
  headers: readonly Header[],
): Promise<(readonly Log[])[]> {
  const answers = await callAll(context.pool, context.need, headers, {
    call: ({ hash }) => ({ method: "eth_getLogs", params: [{ ...filter, blockHash: hash }] }),
    block: ({ number }) => number,
    accept: (outcome, { number }, { endpoint }) => {
      const range = { fromBlock: number, toBlock: number };
      const logs = isDeclined(outcome) ? undefined : parseLogs(resultOf(outcome), range);
      const count = logs?.length ?? 0;
      const mayBeCut = isRound(count) || count >= context.limitsOf(endpoint).truncatesAt;
      return { range, logs: mayBeCut ? undefined : logs };
    },
  });
  // The way by number knows the limits, and serves nodes that take no hash.
  return Promise.all(
    answers.map(async ({ range, logs }, i) => {
      if (logs !== undefined) return logs;
      const piece = await fetchLogs(context, filter, range);
      if (piece.headers.every(({ hash }) => hash === headers[i]?.hash)) return piece.logs;
      throw new Disagreement(`block ${range.fromBlock} has been replaced`);
    }),
  );
}
