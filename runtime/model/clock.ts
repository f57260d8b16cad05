import { performance } from "node:perf_hooks";
import { setImmediate, setTimeout } from "node:timers/promises";

/** Time and chance, passed in so that a simulation can replay a run exactly. */
export type Clock = {
  /** Milliseconds since 1970. */
  now(): number;
  /** The milliseconds so far in which this thread had nothing to do. Left out where work takes no time. */
  idleMs?(): number;
  /** Rejects as soon as the signal aborts. */
  sleep(ms: number, signal?: AbortSignal): Promise<void>;
  /** Resolves once all pending promise callbacks have run and I/O has had a turn. */
  turn(): Promise<void>;
  /** From 0 up to, but not including, 1. */
  random(): number;
};

export const systemClock: Clock = {
  now: () => Date.now(),
  idleMs: () => performance.eventLoopUtilization().idle,
  sleep: (ms, signal) => setTimeout(ms, undefined, { signal }),
  turn: () => setImmediate(),
  random: () => Math.random(),
};
