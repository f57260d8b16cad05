import type { Project } from "../model/project.js";

/** All that differs between releases outside the dialects' folders. Code there asks a rule, never a name or a version. */
export type Rules = ConfigRules & SchemaRules & HandlerRules & TestRules;

export type ConfigRules = {
  readonly rejectsUnknownKeys: boolean;
  readonly ordering: Project["ordering"];
  readonly alwaysPreloads: boolean;
  /** Where handlers are found by default. Without one, each contract must name its handler. */
  readonly handlerFolder: string | undefined;
  /** Every top-level contract is on every chain, listed there or not. */
  readonly contractsOnEveryChain: boolean;
  /** Events have `blockNumber`, `transactionHash` and the like, with no `field_selection`. */
  readonly flatEvents: boolean;
  /** An event's `field_selection` adds to the top-level one instead of replacing it. */
  readonly mergesFieldSelections: boolean;
  /** `disable_default_cross_chain` is a key. The older test helpers have no rows per chain. */
  readonly knowsPerChain: boolean;
  /** A contract can list `calls`. */
  readonly knowsCalls: boolean;
  readonly tuples: "array" | "object";
};

export type SchemaRules = {
  /** An entity's table. */
  readonly tableName: (entity: string) => string;
  /** The key of a field or an event's parameter in a handler's object. */
  readonly propertyName: (name: string) => string;
  /** What follows a field's name in the column of a relation, in its relationship, and in that of a derived field. */
  readonly suffixes: { readonly column: string; readonly relation: string; readonly derived: string };
  readonly numericListsAsText: boolean;
  readonly floatsAsNumeric: boolean;
  /** Refuses `[X]`, a list of entities with no `@derivedFrom`, and a derived field that is no list. */
  readonly strictLists: boolean;
  /** A derived field that is no list gives one row. Otherwise it gives a list all the same. */
  readonly singleDerived: boolean;
  /** Tables have `db_write_timestamp`. */
  readonly writeTimestamps: boolean;
  /** Tables have `event_chain_id` and `event_id`. */
  readonly eventStamps: boolean;
  /** Anyone may query `T_aggregate`. */
  readonly publicAggregates: boolean;
};

export type HandlerRules = {
  /** Codegen writes a package that handlers import as `generated`, with `MockDb` for their tests. */
  readonly hasPackage: boolean;
  /** What `S.nullable` makes of null. */
  readonly nullAsUndefined: boolean;
};

export type TestRules = {
  /** Generated code offers `createTestIndexer`. */
  readonly hasTestIndexer: boolean;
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
