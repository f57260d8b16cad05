import { setImmediate } from "node:timers/promises";
import type { Clock } from "../../model/clock.js";

/** Time that passes only inside `run`, and only when nothing else is left to do. */
export function virtualClock(seed = 1) {
  const timers = new Set<{ at: number; fire: () => void }>();
  let now = 1_700_000_000_000;
  let state = seed;

  const clock: Clock = {
    now: () => now,
    turn: () => setImmediate(),
    random: () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647,
    sleep: (ms, signal) =>
      new Promise((resolve, reject) => {
        signal?.throwIfAborted();
        const cancel = () => {
          timers.delete(timer);
          reject(signal!.reason);
        };
        const fire = () => {
          signal?.removeEventListener("abort", cancel);
          resolve();
        };
        const timer = { at: now + ms, fire };
        timers.add(timer);
        signal?.addEventListener("abort", cancel);
      }),
  };

  async function run<T>(work: Promise<T>, limitMs = 3_600_000): Promise<T> {
    const deadline = now + limitMs;
    let isSettled = false;
    const settle = () => (isSettled = true);
    work.then(settle, settle);
    for (await setImmediate(); !isSettled; await setImmediate()) {
      const next = [...timers].reduce((a, b) => (b.at < a.at ? b : a), { at: Infinity, fire() {} });
      if (next.at > deadline) throw new Error(`Not done after ${limitMs} ms of virtual time.`);
      timers.delete(next);
      now = Math.max(now, next.at);
      next.fire();
    }
    return work;
  }

  return { ...clock, run, advance: (ms: number) => run(clock.sleep(ms), ms), pendingTimers: () => timers.size };
}
