// Options that the handlers of several ecosystems have.
import { type Fields, show } from "../dialects/core/values.js";
import { SluiceError } from "../model/errors.js";

export function readInteger(options: Fields, key: string, least: number): number | undefined {
  const value = options[key];
  if (value === undefined || (typeof value === "number" && Number.isSafeInteger(value) && value >= least)) return value;
  throw new SluiceError(`"${key}" must be a whole number from ${least} up, not ${show(value)}.`);
}

/** Undefined matches both outcomes. */
export function readSuccess(value: unknown): boolean | undefined {
  if (value === undefined || value === "any") return undefined;
  if (typeof value === "boolean") return value;
  throw new SluiceError(`"success" must be true, false or "any", not ${show(value)}.`);
}
