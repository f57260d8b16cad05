import type { BlockRange } from "../../model/item.js";
import type { Pace } from "../source.js";
import type { LogLimits } from "./log-limits.js";

/** A page's weight counts its logs, and other work in the equivalent of logs. */
const PAGE_WEIGHT = 6_000;
const WEIGHT_IN_FLIGHT = 8 * PAGE_WEIGHT;
/** Density varies from page to page, and a refused request is wasted. */
const SHARE_OF_CAP = 0.75;
const FIRST_SPAN = 100;
const FIRST_CONCURRENCY = 2;
const MAX_SPAN = 2_000_000;
const MAX_GROWTH = 8;
const REMEMBERED_PAGES = 256;

/** Learns from the pages read so far how many blocks make a good page. */
export class Pacer {
  #span: number;
  #perBlock: { readonly logs: number; readonly weight: number } | undefined;
  readonly #recent: BlockRange[] = [];

  constructor(firstSpan = FIRST_SPAN) {
    this.#span = firstSpan;
  }

  /** `logs` is the most that one filter gave. */
  observe(range: BlockRange, logs: number, weight: number): void {
    const span = range.toBlock - range.fromBlock + 1;
    if (this.#recent.some((seen) => seen.fromBlock <= range.toBlock && range.fromBlock <= seen.toBlock)) {
      // A range that is read again, for new addresses, shows only that the whole selection is at least this dense.
      if (weight / span <= (this.#perBlock?.weight ?? 0)) return;
    } else if (this.#recent.push(range) > REMEMBERED_PAGES) {
      this.#recent.shift();
    }
    const current = this.#bestSpan(Infinity);
    // The few blocks left over from a short page are a poor sample, unless they are heavy.
    const share = Math.min(1, Math.max((4 * span) / current, weight / PAGE_WEIGHT));
    const blend = (before: number | undefined, now: number): number => share * now + (1 - share) * (before ?? now);
    this.#perBlock = {
      logs: blend(this.#perBlock?.logs, logs / span),
      weight: blend(this.#perBlock?.weight, weight / span),
    };
    this.#span = Math.min(MAX_SPAN, Math.max(current, span * MAX_GROWTH));
  }

  pace(limits: Pick<LogLimits, "logCap" | "advisedSpan">, maxConcurrency: number): Pace {
    const spanBlocks = Math.min(this.#bestSpan(limits.logCap), limits.advisedSpan);
    const pages = this.#perBlock ? WEIGHT_IN_FLIGHT / (spanBlocks * this.#perBlock.weight) : FIRST_CONCURRENCY;
    return { spanBlocks, concurrency: Math.min(maxConcurrency, Math.max(2, Math.round(pages))) };
  }

  #bestSpan(logCap: number): number {
    const { logs, weight } = this.#perBlock ?? { logs: 0, weight: 0 };
    return Math.max(1, Math.floor(Math.min(this.#span, PAGE_WEIGHT / weight, (SHARE_OF_CAP * logCap) / logs)));
  }
}
