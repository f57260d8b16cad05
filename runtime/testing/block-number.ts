import { SluiceError } from "../model/errors.js";
import { show } from "../model/values.js";

export function isBlockNumber(value: unknown): value is number {
  return typeof value === "number" && Number.isSafeInteger(value) && value >= 0;
}

/** An optional block number or index, as a test wrote it. */
export function readBlockNumber(value: unknown, what: string): number | undefined {
  if (value === undefined || isBlockNumber(value)) return value;
  throw new SluiceError(`${what} must be a whole number from 0 up, not ${show(value)}.`);
}
