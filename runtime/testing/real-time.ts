import timers from "node:timers/promises";
import type { Clock } from "../model/clock.js";

// Taken before any test has run, since the engine would stand still under a test's fake timers.
const { setImmediate, setTimeout } = timers;
const { now } = Date;

export const realTime: Clock = {
  now,
  sleep: (ms, signal) => setTimeout(ms, undefined, { signal }),
  turn: () => setImmediate(),
  random: Math.random,
};
