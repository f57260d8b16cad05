import { AsyncLocalStorage } from "node:async_hooks";
import type { SluiceError } from "../../model/errors.js";

/** One call of a user's callback, with all that it starts. */
export type Visit = {
  /** Its stack leads to where the callback was registered. */
  readonly origin: Error;
  /** The first thing that was refused. */
  refusal: SluiceError | undefined;
};

const KEY: unique symbol = Symbol.for("sluice.sandbox");

// A test runner loads this module once for each test file, but all of them share Node's own modules and their guards.
const shared: typeof AsyncLocalStorage & { [KEY]?: AsyncLocalStorage<Visit | undefined> } = AsyncLocalStorage;
const zone = (shared[KEY] ??= new AsyncLocalStorage());

export function currentVisit(): Visit | undefined {
  return zone.getStore();
}

export function inside<Result>(visit: Visit, work: () => Result): Result {
  return zone.run(visit, work);
}

/** The same function, which with all that it starts counts as the indexer's own work. */
export function outside<Args extends unknown[], Result>(work: (...args: Args) => Result): (...args: Args) => Result {
  return (...args) => zone.run(undefined, work, ...args);
}
