import type { Log } from "./answers.js";

/** The logs in chain order. Some chains repeat a log index within a block, so only exact repeats are dropped. */
export function orderLogs(lists: readonly (readonly Log[])[]): readonly Log[] {
  const logs = lists.length === 1 ? (lists[0] ?? []) : new Array<Log>().concat(...lists);
  if (isAscending(logs)) return logs;
  const sorted = logs.toSorted((a, b) => comparePlaces(a, b) || compareContents(a, b));
  return sorted.filter((log, i) => {
    const before = sorted[i - 1];
    return before === undefined || comparePlaces(before, log) !== 0 || compareContents(before, log) !== 0;
  });
}

function isAscending(logs: readonly Log[]): boolean {
  let before: Log | undefined;
  for (const log of logs) {
    if (before !== undefined && comparePlaces(before, log) >= 0) return false;
    before = log;
  }
  return true;
}

function comparePlaces(a: Log, b: Log): number {
  return a.blockNumber - b.blockNumber || a.transactionIndex - b.transactionIndex || a.logIndex - b.logIndex;
}

/** Any fixed order will do, so long as it does not depend on which filter or provider gave the logs. */
function compareContents(a: Log, b: Log): number {
  const [first, second] = [contentOf(a), contentOf(b)];
  return first < second ? -1 : Number(first > second);
}

function contentOf(log: Log): string {
  return [log.blockHash, log.transactionHash, log.address, ...log.topics, log.data].join();
}
