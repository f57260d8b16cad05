import type { Project } from "../../../runtime/model/project.js";
import { lowerFirst } from "../names.js";
import { isAtLeast, type Release } from "./release.js";

/** Everything in a project's files whose meaning depends on the Envio release. Nothing else here compares versions. */
export type Rules = SchemaRules & {
  readonly rejectsUnknownKeys: boolean;
  readonly ordering: Project["ordering"];
  readonly alwaysPreloads: boolean;
  /** Where handlers are found by default. Without one, each contract must name its handler. */
  readonly handlerFolder: string | undefined;
  /** Every top-level contract is on every chain, listed there or not. */
  readonly contractsOnEveryChain: boolean;
  /** Events have `transactionHash` and the like, with no `field_selection`. */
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
  /** An entity's table, and its key in a handler's context. */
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

export function rulesOf(release: Release): Rules {
  const since = (version: string): boolean => isAtLeast(release, version);
  const unchanged = (name: string): string => name;
  return {
    tableName: since("0.0.20") ? unchanged : lowerFirst,
    propertyName: since("2.0.0") ? unchanged : lowerFirst,
    suffixes: since("0.0.30")
      ? { column: "_id", relation: "", derived: "" }
      : since("0.0.9")
        ? { column: "", relation: "Object", derived: "" }
        : { column: "", relation: "Map", derived: "Map" },
    numericListsAsText: since("2.31.0"),
    floatsAsNumeric: !since("2.7.0"),
    strictLists: since("3.0.0"),
    singleDerived: !since("0.0.9"),
    writeTimestamps: !since("2.28.0"),
    publicAggregates: !since("0.0.9"),
    eventStamps: !since("0.0.26"),
    rejectsUnknownKeys: since("2.0.0"),
    ordering: since("3.0.0") ? "unordered" : "ordered",
    alwaysPreloads: since("3.0.0"),
    handlerFolder: since("3.0.0") ? "src/handlers" : undefined,
    contractsOnEveryChain: since("3.0.0"),
    flatEvents: !since("2.0.0"),
    mergesFieldSelections: since("3.0.0"),
    knowsPerChain: since("3.0.0") && release.alpha === undefined,
    knowsCalls: since("2.0.0") && release.alpha === undefined,
    tuples: since("3.0.0") && release.alpha === undefined ? "object" : "array",
  };
}
