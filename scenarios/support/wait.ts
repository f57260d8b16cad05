import { setTimeout as sleep } from "node:timers/promises";

/** Repeats the check until it stops throwing, and gives its result. At the deadline, its last error is the failure. */
export async function eventually<T>(check: () => T | Promise<T>, timeoutMs = 90_000): Promise<T> {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(100);
    }
  }
}
