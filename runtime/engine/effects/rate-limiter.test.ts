import { systemClock } from "../../model/clock.js";
import { RateLimiter } from "./rate-limiter.js";

test("no window holds more calls than the limit, and none waits longer than it must", async () => {
  let now = 900;
  const sleep = async (ms: number) => {
    await systemClock.turn();
    now += ms;
  };
  const clock = { ...systemClock, now: () => now, sleep };
  const limiter = new RateLimiter({ calls: 2, perMs: 1000 }, clock, new AbortController().signal);
  const take = () => limiter.take().then(() => now);
  expect(await take()).toBe(900);
  now = 1500;
  expect(await Promise.all([take(), take(), take(), take()])).toEqual([1500, 1900, 2500, 2900]);
});
