import type { Pool } from "pg";
import { ApiError } from "../api-error.js";
import { type Executor, mayPass, type Outcome, type Result, TablesMissing } from "../executor.js";
import type { Plan } from "../planner.js";
import { type Execution, Feed, sameOutcome } from "./feed.js";
import { watchCommits } from "./watch-commits.js";

export type Subscriber = {
  /** Against the tables that are served right now. */
  plan(): Plan;
  /** Resolves when the subscriber is ready for more. */
  send(outcome: Outcome): Promise<void>;
  readonly signal: AbortSignal;
};

/** A commit can make thousands of feeds stale. They leave the pool's other connections to requests. */
const MAX_RUNNING = 4;

/** The outcome of a feed whose last subscriber left while it waited for its turn. Nobody sees it. */
const ABANDONED = new ApiError("unexpected", "the subscription has ended");

/** Keeps live queries and streams up to date. With no subscriber it asks the database nothing. */
export class LiveQueries {
  readonly #pool: Pool;
  readonly #executor: Executor;
  readonly #feeds = new Map<string, Feed>();
  readonly #waiting: (() => void)[] = [];
  #schemaName: string;
  #watching: AbortController | undefined;
  #subscribers = 0;
  #running = 0;
  /** Counts changes of the served tables. A plan holds for one. */
  #generation = 0;

  constructor(pool: Pool, schemaName: string, executor: Executor) {
    this.#pool = pool;
    this.#schemaName = schemaName;
    this.#executor = executor;
  }

  /** Every subscription is planned again. */
  tablesChanged(schemaName: string): void {
    this.#schemaName = schemaName;
    this.#generation++;
    this.#watch();
    for (const feed of this.#feeds.values()) feed.notice(true);
  }

  /** Sends results until the signal aborts. Rejects with an error that trying again would not cure. */
  async follow(subscriber: Subscriber): Promise<void> {
    let wake = (): void => {};
    let leave = (): void => {};
    const watcher = (): void => wake();
    const { signal } = subscriber;
    signal.addEventListener("abort", () => {
      leave();
      wake();
    });
    if (++this.#subscribers === 1) this.#watch();
    let cursor: string | undefined;
    let last: Outcome | undefined;
    try {
      while (!signal.aborted) {
        const generation = this.#generation;
        const isCurrent = (): boolean => !signal.aborted && generation === this.#generation;
        const plan = subscriber.plan();
        leave();
        let feed: Feed;
        ({ feed, leave } = this.#join(plan, cursor, watcher));
        while (isCurrent()) {
          const pending = feed.read();
          const outcome = await pending;
          if (!isCurrent()) break;
          if (outcome instanceof ApiError && !mayPass(outcome)) throw outcome;
          if (isNews(plan, outcome, last)) await subscriber.send(outcome);
          if (!(outcome instanceof TablesMissing)) last = outcome;
          if (isBatch(outcome)) {
            cursor = outcome.cursor;
            break;
          }
          if (isCurrent() && !feed.hasMoved(pending)) await new Promise<void>((resolve) => (wake = resolve));
        }
      }
    } finally {
      leave();
      if (--this.#subscribers === 0) this.#watch();
    }
  }

  /** Subscriptions that come to the same SQL and values share a feed, whatever their text or role. */
  #join({ source, readsShared }: Plan, cursor: string | undefined, watcher: () => void): { feed: Feed; leave(): void } {
    const moved =
      typeof source === "string" || cursor === undefined
        ? source
        : { ...source, values: source.values.with(0, cursor) };
    const key = JSON.stringify([moved, readsShared]);
    const feed: Feed = this.#feeds.get(key) ?? new Feed(() => this.#execute(moved, feed), readsShared);
    this.#feeds.set(key, feed);
    feed.watchers.add(watcher);
    const leave = (): void => {
      if (feed.watchers.delete(watcher) && feed.watchers.size === 0) this.#feeds.delete(key);
    };
    return { feed, leave };
  }

  async #execute(source: Plan["source"], feed: Feed): Promise<Execution> {
    if (this.#running < MAX_RUNNING) this.#running++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    const started = performance.now();
    const outcome = feed.watchers.size > 0 ? await this.#executor.attempt(source) : ABANDONED;
    const next = this.#waiting.shift();
    if (next) next();
    else this.#running--;
    return { outcome, elapsedMs: performance.now() - started };
  }

  #watch(): void {
    this.#watching?.abort();
    if (this.#subscribers === 0) return;
    this.#watching = new AbortController();
    void watchCommits(this.#pool, this.#schemaName, this.#watching.signal, (committed) => {
      for (const feed of this.#feeds.values()) feed.notice(committed);
    });
  }
}

function isBatch(outcome: Outcome): outcome is Result & { cursor: string } {
  return !(outcome instanceof ApiError) && outcome.cursor !== undefined;
}

function isNews({ kind }: Plan, outcome: Outcome, last: Outcome | undefined): boolean {
  // A reset is not the subscriber's business: it gets the new tables' rows when they are there.
  if (outcome instanceof TablesMissing) return false;
  if (kind === "stream" && !(outcome instanceof ApiError)) return isBatch(outcome);
  return last === undefined || !sameOutcome(last, outcome);
}
