import { Counters } from "../../runtime/engine/counters.js";
import type { Handler } from "../../runtime/engine/handler.js";
import { describeProfile, type Settings } from "./profile.js";

const sources = new Map([[1, { waitingFor: undefined, undecodable: 0, requests: new Map([["eth_getLogs", 1200]]) }]]);
const DEFAULTS = { isCached: false, rawEvents: false };
const handler = () => ({ name: "Token.Transfer" }) as Handler;

test("the parts add up, a handler's chains count together, and a large part gets advice", () => {
  const counters = new Counters();
  counters.waitedMilliseconds.source = 2000;
  counters.waitedMilliseconds.write = 500;
  counters.countHandler(handler(), 4000);
  counters.countHandler(handler(), 2000);
  expect(describeProfile({ counters, sources }, 10_000, DEFAULTS)).toEqual([
    "Profile of 10.00 s:",
    "  Handler Token.Transfer             6.00 s  60%  2 runs, 3,000,000 µs each",
    "  Waiting for the node               2.00 s  20%  1,200 calls",
    "  Waiting for writes                 0.50 s   5%",
    "  Loading                            0.00 s   0%",
    "  Building indexes                   0.00 s   0%",
    "  Decoding, encoding and the rest    1.50 s  15%",
    expect.stringMatching(/^Handler Token.Transfer: If it waits/),
  ]);
});

test("a slow effect is named as the cause of slow loading", () => {
  const counters = new Counters();
  counters.waitedMilliseconds.load = 9000;
  const times = { calls: 10, milliseconds: 8000, elapsedMilliseconds: 8000, queuedMilliseconds: 30_000 };
  Object.assign(counters.effect("price", undefined), times);
  expect(describeProfile({ counters, sources }, 10_000, DEFAULTS).slice(-3)).toEqual([
    "Effects, which run during loading and handlers:",
    "  Effect price                       8.00 s  80%  10 runs, 800 ms each",
    "Effect price: Its calls mostly wait for its rateLimit. Raise that. An effect of your own keeps its results with cache: true.",
  ]);
});

test("no setting is advised that is in effect", () => {
  const counters = new Counters();
  Object.assign(counters.waitedMilliseconds, { source: 5000, write: 4000 });
  const advice = (settings: Settings) => describeProfile({ counters, sources }, 10_000, settings).slice(-2);
  expect(advice({ isCached: false, rawEvents: true })).toEqual([
    expect.stringContaining("With --cache"),
    expect.stringContaining("Turn raw_events off"),
  ]);
  expect(advice({ isCached: true, rawEvents: false })).toEqual([
    "Waiting for the node: Use a nearer or faster provider, or on EVM HyperSync.",
    "Waiting for writes: Store fewer or smaller rows, or use a PostgreSQL server near the indexer.",
  ]);

  const effect = Object.assign(counters.effect("price", undefined), { elapsedMilliseconds: 8000, stored: 10 });
  effect.milliseconds = 8000;
  expect(advice(DEFAULTS)[1]).toBe(
    "Effect price: Call it from a loader or the preload pass, so that its calls overlap.",
  );
  effect.milliseconds = 80_000;
  expect(advice(DEFAULTS)[1]).toBe("Effect price: Its calls overlap already, so it needs a faster service.");
});
