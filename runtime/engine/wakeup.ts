import type { Clock } from "../model/clock.js";

/** Lets one loop sleep until something has changed. A notice that comes while it is awake is not lost. */
export class Wakeup {
  #noticed = false;
  #resolve: (() => void) | undefined;

  readonly notify = (): void => {
    this.#noticed = true;
    this.#resolve?.();
  };

  async wait(): Promise<void> {
    if (!this.#noticed) await new Promise<void>((resolve) => (this.#resolve = resolve));
    this.#noticed = false;
    this.#resolve = undefined;
  }

  async waitAtMost(ms: number, clock: Clock): Promise<void> {
    const timer = new AbortController();
    clock.sleep(ms, timer.signal).then(this.notify, () => {});
    await this.wait();
    timer.abort();
  }
}
