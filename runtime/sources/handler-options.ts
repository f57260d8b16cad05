// Options that the handlers of several ecosystems have.
import { SluiceError } from "../model/errors.js";
import type { BlockRange } from "../model/item.js";
import { type Fields, show } from "../model/values.js";

export function readInteger(options: Fields, key: string, least: number): number | undefined {
  const value = options[key];
  if (value === undefined || (typeof value === "number" && Number.isSafeInteger(value) && value >= least)) return value;
  throw new SluiceError(`"${key}" must be a whole number from ${least} up, not ${show(value)}.`);
}

/** Only what succeeded, unless the handler says otherwise. Undefined matches both outcomes. */
export function readSuccess(value: unknown = true): boolean | undefined {
  if (value === "any") return undefined;
  if (typeof value === "boolean") return value;
  throw new SluiceError(`"success" must be true, false or "any", not ${show(value)}.`);
}

/** The blocks `first`, `first + interval` and so on, up to and including `last`. */
export type Schedule = { readonly first: number; readonly last: number | undefined; readonly interval: number };

export const SCHEDULE_OPTIONS = ["startBlock", "endBlock", "interval"] as const;

/** The options of a block handler, which mean what those of an EVM chain's `onBlock` do. */
export function readSchedule(options: Fields, chain: { readonly startBlock: number }): Schedule {
  const startBlock = readInteger(options, "startBlock", 0);
  return {
    first: startBlock ?? chain.startBlock,
    last: readInteger(options, "endBlock", startBlock ?? 0),
    interval: readInteger(options, "interval", 1) ?? 1,
  };
}

export function isScheduled({ first, last = Infinity, interval }: Schedule, block: number): boolean {
  return block >= first && block <= last && (block - first) % interval === 0;
}

export function scheduledIn({ first, last = Infinity, interval }: Schedule, range: BlockRange): number[] {
  const start = first + Math.ceil(Math.max(0, range.fromBlock - first) / interval) * interval;
  const length = Math.max(0, Math.floor((Math.min(range.toBlock, last) - start) / interval) + 1);
  return Array.from({ length }, (_, i) => start + i * interval);
}
