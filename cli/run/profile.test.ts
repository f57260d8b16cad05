import { Counters } from "../../runtime/engine/counters.js";
import type { Handler } from "../../runtime/engine/handler.js";
import { describeProfile } from "./profile.js";

const sources = new Map([[1, { waitingFor: undefined, undecodable: 0, requests: new Map([["eth_getLogs", 1200]]) }]]);
const handler = () => ({ name: "Token.Transfer" }) as Handler;

test("the parts add up, a handler's chains count together, and a large part gets advice", () => {
  const counters = new Counters();
  counters.waitedMilliseconds.source = 2000;
  counters.waitedMilliseconds.write = 500;
  counters.countHandler(handler(), 4000);
  counters.countHandler(handler(), 2000);
  expect(describeProfile({ counters, sources }, 10_000, false)).toEqual([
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
  expect(describeProfile({ counters, sources }, 10_000, false).slice(-3)).toEqual([
    "Effects, which run during loading and handlers:",
    "  Effect price                       8.00 s  80%  10 runs, 800 ms each",
    "Effect price: Its calls mostly wait for its rateLimit. Raise that, or set cache: true.",
  ]);
});

test("the cache is advised only where it is off", () => {
  const counters = new Counters();
  counters.waitedMilliseconds.source = 9000;
  const advice = (isCached: boolean) => describeProfile({ counters, sources }, 10_000, isCached).at(-1);
  expect(advice(false)).toContain("With --cache");
  expect(advice(true)).toBe("Waiting for the node: Use a nearer or faster provider, or on an EVM chain HyperSync.");
});
