import { silentLogger } from "../../runtime/model/logger.js";
import type { ChainStatus } from "../../runtime/model/status.js";
import { showProgress } from "./show-progress.js";

const STALLED: ChainStatus = {
  chainId: 1,
  startBlock: 1,
  endBlock: undefined,
  progressBlock: 100,
  bufferBlock: 100,
  sourceBlock: 100,
  eventsProcessed: 7,
  addresses: 1,
  isReady: true,
  waitingFor: "The node is down.",
};
const WAITING = "Chain 1: block 100 of 100, 100%, 7 events, 0 events/s, stalled. Waiting: The node is down.";

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

/** The lines of a stalled chain whose status then changes so, a second before the display ends. */
function linesOf(change: Partial<ChainStatus>, isStopping: boolean): string[] {
  const lines: string[] = [];
  const logger = { ...silentLogger, info: (line: string) => void lines.push(line) };
  const stop = new AbortController();
  let chain = STALLED;
  const status = () => ({ chains: [chain], lastError: undefined });
  const end = showProgress({ ENVIO_TUI: "false" }, logger, status, [], stop.signal);
  jest.advanceTimersByTime(1000);
  if (isStopping) stop.abort();
  chain = { ...chain, ...change };
  jest.advanceTimersByTime(1000);
  end();
  return lines;
}

test("stopping a stalled chain is not reported as its recovery", () => {
  expect(linesOf({ waitingFor: undefined }, true)).toEqual([WAITING]);
});

test("a recovery is reported, also while stopping if the chain has moved", () => {
  const recovered = [WAITING, expect.stringMatching(/following the head\.$/)];
  expect(linesOf({ waitingFor: undefined }, false)).toEqual(recovered);
  expect(linesOf({ waitingFor: undefined, progressBlock: 101, sourceBlock: 101 }, true)).toEqual(recovered);
});
