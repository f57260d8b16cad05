import { inspect } from "node:util";
import { SluiceError } from "./errors.js";
import { listNames } from "./names.js";

// Handlers may be untyped, so whatever they pass is checked.

export type Fields = Readonly<Record<string, unknown>>;

export type Callback = (...args: unknown[]) => unknown;

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !isThenable(value);
}

export function isCallback(value: unknown): value is Callback {
  return typeof value === "function";
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === "object" && value !== null && "then" in value && typeof value.then === "function";
}

export function toList(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [value];
}

export function keysOf<Key extends string>(table: Readonly<Record<Key, unknown>>): Key[] {
  return Object.keys(table).filter((key): key is Key => key in table);
}

/** A value, short enough for a message. */
export function show(value: unknown): string {
  return inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 5, maxStringLength: 100 });
}

export function readCallback(value: unknown, what: string): Callback {
  if (isCallback(value)) return value;
  throw new SluiceError(`${what} must be a function, not ${show(value)}.`);
}

/** An optional object with only these keys. A misspelt option would otherwise index the wrong events in silence. */
export function readOptions(value: unknown, what: string, keys: readonly string[]): Fields {
  if (value === undefined) return {};
  if (!isFields(value)) throw new SluiceError(`${what} must be an object, not ${show(value)}.`);
  const unknown = Object.keys(value).find((key) => !keys.includes(key));
  if (unknown === undefined) return value;
  throw new SluiceError(`${what} cannot have the key "${unknown}".`, { hint: listNames("The keys are", keys) });
}

export function readWildcard(value: unknown): boolean {
  if (value === undefined || typeof value === "boolean") return value === true;
  throw new SluiceError(`"wildcard" must be true or false, not ${show(value)}.`);
}
