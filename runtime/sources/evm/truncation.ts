import type { RpcEndpoint } from "../../model/evm.js";
import type { BlockRange } from "../../model/item.js";
import { RpcFailure } from "../rpc/failure.js";
import type { Session } from "../rpc/pool.js";
import { resultOf } from "../rpc/reply.js";
import { type Log, parseLogs } from "./answers.js";
import { limitOf } from "./limit-errors.js";
import { type LogFilter, logsCall } from "./log-filter.js";
import { isRound } from "./log-limits.js";
import type { ReadContext } from "./read-context.js";

/** Some providers cut an answer short and say nothing. Asking again for its two ends shows whether logs were lost. */
export async function isTruncated(
  { limitsOf, logger, chainId }: ReadContext,
  session: Session<RpcEndpoint>,
  filter: LogFilter,
  range: BlockRange,
  logs: readonly Log[],
): Promise<boolean> {
  const limits = limitsOf(session.endpoint);
  if (logs.length >= limits.truncatesAt) return true;
  if (!limits.isSuspicious(logs.length)) return false;
  const lowest = logs.reduce((least, log) => Math.min(least, log.blockNumber), Infinity);
  const highest = logs.reduce((most, log) => Math.max(most, log.blockNumber), 0);
  // One block has no ends to compare. Its receipts can settle it, but cost too much to read without a strong hint.
  if (lowest === highest) return range.fromBlock < range.toBlock ? logs.length >= 100 : isRound(logs.length);

  const ends = [
    { ...range, toBlock: lowest },
    { ...range, fromBlock: highest },
  ];
  const outcomes = await session.send(ends.map((end) => logsCall(filter, end)));
  const isCut = ends.some((end, i) => {
    const outcome = outcomes[i];
    if (outcome instanceof RpcFailure && limitOf(outcome) !== undefined) return true;
    const given = logs.filter(({ blockNumber }) => end.fromBlock <= blockNumber && blockNumber <= end.toBlock);
    return new Set(parseLogs(resultOf(outcome), end).map(placeOf)).size > new Set(given.map(placeOf)).size;
  });
  if (!isCut) limits.noteWhole(logs.length);
  else if (limits.truncatesAt > logs.length) {
    limits.hiddenCap.lower(logs.length);
    logger.warn(
      `Chain ${chainId}: ${session.endpoint.host} cut an answer short at ${logs.length} logs without saying so; asking for fewer at a time.`,
    );
  }
  return isCut;
}

function placeOf(log: Log): string {
  return `${log.blockNumber} ${log.transactionIndex} ${log.logIndex}`;
}
