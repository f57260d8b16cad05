import type { Handler } from "./handler.js";

export type HandlerCount = { calls: number; milliseconds: number };

/** What has happened since the process started, for the metrics. */
export class Counters {
  readonly handlers = new Map<Handler, HandlerCount>();
  /** By chain id. */
  readonly reorgs = new Map<number, number>();
  rollbacks = 0;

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
