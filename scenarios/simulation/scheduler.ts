import { setImmediate } from "node:timers/promises";
import type { Clock } from "../../runtime/model/clock.js";
import { Failure } from "./failure.js";
import type { Random } from "./random.js";

/** One process. Once it is dead, none of its timers fires and no answer reaches it. */
export type Life = { isAlive: boolean };

type Task = { readonly at: number; readonly run: () => void | Promise<void> };

const START_MS = 1_700_000_000_000;
const MAX_TASKS = 500_000;

/** Virtual time. One task runs at a time, and the next only when all its real I/O and promise callbacks are through. */
export class Scheduler {
  now = START_MS;
  readonly trace: string[] = [];
  /** The next one is last. */
  readonly #tasks: Task[] = [];
  #tasksRun = 0;
  #failure: Failure | undefined;

  note(text: string): void {
    this.trace.push(`${String(this.now - START_MS).padStart(7)} ${text}`);
  }

  /** Ends the run before its next task. */
  fail(failure: Failure): void {
    this.#failure ??= failure;
  }

  /** Real I/O belongs in a task, which returns its promise. Gives a function that cancels the task. */
  after(ms: number, run: Task["run"]): () => void {
    const task = { at: this.now + Math.max(0, Math.ceil(ms)), run };
    this.#tasks.splice(this.#tasks.findLastIndex(({ at }) => at > task.at) + 1, 0, task);
    return () => {
      const place = this.#tasks.indexOf(task);
      if (place !== -1) this.#tasks.splice(place, 1);
    };
  }

  /** Runs tasks until the condition holds or the time is up. Says whether it held. */
  async run(mostMs: number, isDone: () => boolean = () => false): Promise<boolean> {
    const deadline = this.now + mostMs;
    for (;;) {
      await setImmediate();
      if (this.#failure !== undefined) throw this.#failure;
      if (isDone()) return true;
      const task = this.#tasks.at(-1);
      this.now = Math.min(deadline, task?.at ?? Infinity);
      if (task === undefined || task.at > deadline) return false;
      if (++this.#tasksRun > MAX_TASKS) throw new Failure("hang", "The indexer is in a busy loop.");
      this.#tasks.pop();
      await task.run();
    }
  }

  clockFor(life: Life, random: Random): Clock {
    const sleep = (ms: number, signal?: AbortSignal): Promise<void> =>
      new Promise((resolve, reject) => {
        signal?.throwIfAborted();
        const cancel = this.after(ms, () => {
          signal?.removeEventListener("abort", abort);
          if (life.isAlive) resolve();
        });
        const abort = (): void => {
          cancel();
          reject(signal?.reason);
        };
        signal?.addEventListener("abort", abort, { once: true });
      });
    let turnAt = 0;
    return {
      now: () => this.now,
      random: () => random.fraction(),
      // As in Node.js, a timer takes at least a millisecond, and turns come in the order in which they were asked for.
      sleep: (ms, signal) => sleep(Math.max(1, ms), signal),
      turn: () => sleep((turnAt = Math.max(turnAt, this.now + random.delay(4))) - this.now),
    };
  }
}
