import type { Dialect } from "../model/project.js";

/** Where the test APIs of Envio's releases differ. */
export type TestRules = {
  /** Mock events have `blockNumber`, not `block.number`. */
  readonly flatEvents: boolean;
  /** `processEvent` returns the database, not a promise of it. */
  readonly processesAtOnce: boolean;
  /** A handler's `where` applies to simulated events. */
  readonly filtersSimulated: boolean;
  /** In `changes`, a `Timestamp` is ISO text. */
  readonly timestampsAsText: boolean;
  /** Handlers ran in a thread of their own, so suites hold mocks that never reached them. */
  readonly hidesMocks: boolean;
  /** In `changes`, the last block of a range has its `blockHash`. */
  readonly hashesLastBlock: boolean;
};

export function testRulesOf({ name, version }: Dialect): TestRules {
  const isBefore = (other: string): boolean => version.localeCompare(other, "en", { numeric: true }) < 0;
  return {
    flatEvents: isBefore("2.0.0"),
    processesAtOnce: isBefore("2.0.0"),
    filtersSimulated: !isBefore("3.2.1"),
    timestampsAsText: isBefore("3.3.0"),
    hidesMocks: name === "v3" && isBefore("3.3.0"),
    hashesLastBlock: name === "v3-alpha",
  };
}
