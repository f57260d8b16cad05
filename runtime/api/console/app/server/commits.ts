import type { ChainStatus } from "../../../../model/status.js";
import { isList, isObject, type Json, plainText } from "../../../exact-json.js";
import { abortable, type Changes, sleep } from "./follow.js";
import { queryRoot, socketClient } from "./graphql.js";

/** A row of `_meta`. */
export type ChainProgress = Pick<
  ChainStatus,
  "startBlock" | "endBlock" | "progressBlock" | "sourceBlock" | "eventsProcessed" | "isReady"
>;

const PROGRESS =
  "{ _meta(order_by: { chainId: asc }) { startBlock endBlock progressBlock sourceBlock eventsProcessed isReady } }";

const RECONNECT_MS = 1_000;
/** Other programs write to `@shared` tables without moving `_meta`. */
const RECHECK_MS = 30_000;

/** The page's one subscription. It is on `_meta`, which every commit changes and which costs nothing to read. */
export class Commits implements Changes {
  revision = 0;
  /** Goes up when events were undone, as when `envio dev` starts afresh: old row counts are then far off. */
  rewinds = 0;
  chains: readonly ChainProgress[] = [];
  readonly #listeners = new Set<() => void>();

  /** Gives the function that stops it. */
  listen(): () => void {
    return abortable(async (signal) => {
      const recheck = setInterval(() => this.#changed(), RECHECK_MS);
      document.addEventListener("visibilitychange", () => this.#changed(), { signal });
      while (!signal.aborted) {
        await this.#receive(signal);
        // Behind a proxy that lets no WebSocket through, this is all that keeps the page live.
        await queryRoot(PROGRESS, undefined, signal).then(
          (rows) => this.#update(rows),
          () => {},
        );
        await sleep(RECONNECT_MS, signal);
      }
      clearInterval(recheck);
    });
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  /** It also waits for the page to be visible. */
  after(revision: number, signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const check = (): void => {
        if (!signal.aborted && (this.revision === revision || document.hidden)) return;
        unsubscribe();
        signal.removeEventListener("abort", check);
        resolve();
      };
      const unsubscribe = this.subscribe(check);
      signal.addEventListener("abort", check);
      check();
    });
  }

  /** Resolves when the subscription ends, which it does when the server restarts or the tables are dropped. */
  async #receive(signal: AbortSignal): Promise<void> {
    let end = (): void => {};
    const ended = new Promise<void>((resolve) => (end = resolve));
    const unsubscribe = socketClient({}).subscribe<{ _meta: Json }>(
      { query: `subscription ${PROGRESS}` },
      { next: ({ data }) => (data ? this.#update(data._meta) : end()), error: end, complete: end },
    );
    signal.addEventListener("abort", end);
    await ended;
    signal.removeEventListener("abort", end);
    unsubscribe();
  }

  #update(rows: Json): void {
    const chains = readChains(rows);
    if (JSON.stringify(chains) === JSON.stringify(this.chains)) return;
    if (eventsOf(chains) < eventsOf(this.chains)) this.rewinds++;
    this.chains = chains;
    this.#changed();
  }

  #changed(): void {
    this.revision++;
    for (const listener of [...this.#listeners]) listener();
  }
}

function eventsOf(chains: readonly ChainProgress[]): number {
  return chains.reduce((sum, chain) => sum + chain.eventsProcessed, 0);
}

function readChains(rows: Json): ChainProgress[] {
  const number = (value: Json = null): number | undefined => (value === null ? undefined : Number(plainText(value)));
  return (isList(rows) ? rows.filter(isObject) : []).map((row) => ({
    startBlock: number(row.startBlock) ?? 0,
    endBlock: number(row.endBlock),
    progressBlock: number(row.progressBlock) ?? -1,
    // It is 0 until the node has answered.
    sourceBlock: number(row.sourceBlock) || undefined,
    eventsProcessed: number(row.eventsProcessed) ?? 0,
    isReady: row.isReady === true,
  }));
}
