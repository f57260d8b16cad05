import type { Handler } from "./handler.js";

export type HandlerCount = { calls: number; milliseconds: number };

export type EffectCount = {
  readonly name: string;
  /** Undefined where all chains share the effect. */
  readonly chainId: number | undefined;
  /** Finished runs, and their time added up. */
  calls: number;
  milliseconds: number;
  /** The time in which at least one run was active. */
  elapsedMilliseconds: number;
  active: number;
  activeSince: number;
  /** Waiting for the rate limit. */
  queued: number;
  queuedMilliseconds: number;
  stored: number;
  /** Stored results that no longer fitted the output's schema. */
  invalidations: number;
};

/** Where the loop stands still: for a page, for the load phase, and for the database to take rows or build indexes. */
export type Wait = "source" | "load" | "write" | "index";

/** What has happened since the process started, for the metrics and the profile. */
export class Counters {
  readonly handlers = new Map<Handler, HandlerCount>();
  /** By chain id. */
  readonly reorgs = new Map<number, number>();
  readonly effects: EffectCount[] = [];
  readonly waitedMilliseconds: Record<Wait, number> = { source: 0, load: 0, write: 0, index: 0 };
  rollbacks = 0;

  async timed(wait: Wait, work: () => Promise<unknown>): Promise<void> {
    const began = performance.now();
    await work();
    this.waitedMilliseconds[wait] += performance.now() - began;
  }

  effect(name: string, chainId: number | undefined): EffectCount {
    const known = this.effects.find((count) => count.name === name && count.chainId === chainId);
    if (known !== undefined) return known;
    const times = { milliseconds: 0, elapsedMilliseconds: 0, activeSince: 0, queuedMilliseconds: 0 };
    const count = { name, chainId, calls: 0, active: 0, queued: 0, stored: 0, invalidations: 0, ...times };
    this.effects.push(count);
    return count;
  }

  countHandler(handler: Handler, milliseconds: number): void {
    let count = this.handlers.get(handler);
    if (count === undefined) this.handlers.set(handler, (count = { calls: 0, milliseconds: 0 }));
    count.calls++;
    count.milliseconds += milliseconds;
  }

  countReorg(chainId: number): void {
    this.reorgs.set(chainId, (this.reorgs.get(chainId) ?? 0) + 1);
  }
}
