import type { Clock } from "../../model/clock.js";
import type { RpcEndpoint } from "../../model/evm.js";
import { LearntLimit } from "../rpc/timing.js";

/** Geth's limit, and so most providers'. */
const DEFAULT_LIST_SIZE = 1_000;
const SMALLEST_HIDDEN_CAP = 10;
const CEILING_GROWTH = 0.02;

/** What is known of one endpoint's limits on `eth_getLogs`. */
export class LogLimits {
  listSize = DEFAULT_LIST_SIZE;
  needsAddress = false;
  /** The most logs that it says it will return. */
  statedLogs = Infinity;
  statedSpan: number;
  readonly guessedSpan: LearntLimit;
  /** The count at which it has been caught cutting an answer short. */
  readonly hiddenCap: LearntLimit;

  readonly #configuredCap: number;
  /** A span that was too much for the density of the time. It rises with each answer, slowly at first. */
  #ceiling = Infinity;
  #answersAtCeiling = 0;
  #largestWholeCount = SMALLEST_HIDDEN_CAP;

  constructor(settings: RpcEndpoint, clock: Clock) {
    this.statedSpan = settings.maxSpanBlocks ?? Infinity;
    this.guessedSpan = new LearntLimit(clock);
    this.hiddenCap = new LearntLimit(clock);
    this.#configuredCap = settings.maxLogsPerResponse ?? Infinity;
  }

  get spanCap(): number {
    return Math.min(this.statedSpan, this.guessedSpan.value);
  }

  get advisedSpan(): number {
    return Math.min(this.spanCap, Math.floor(this.#ceiling));
  }

  /** An answer with this many logs is taken to be cut short. */
  get truncatesAt(): number {
    return Math.min(this.#configuredCap, this.hiddenCap.value);
  }

  get logCap(): number {
    return Math.min(this.statedLogs, this.truncatesAt);
  }

  /** A hidden cap, whatever its number, shows as the largest count so far. Behind a balancer, caps differ. */
  isSuspicious(count: number): boolean {
    return count >= this.#largestWholeCount || isRound(count);
  }

  noteWhole(count: number): void {
    this.#largestWholeCount = Math.max(this.#largestWholeCount, count);
  }

  noteAnswered(span: number): void {
    if (2 * span >= this.#ceiling) this.#ceiling *= 1 + CEILING_GROWTH * ++this.#answersAtCeiling;
  }

  noteTooMuch(nextSpan: number): void {
    this.#ceiling = Math.min(this.#ceiling, nextSpan);
    this.#answersAtCeiling = 0;
  }
}

/** A number that somebody would choose for a cap. */
export function isRound(count: number): boolean {
  return count >= 100 && (/^(1|2|25|5)0+$/.test(String(count)) || Number.isInteger(Math.log2(count)));
}
