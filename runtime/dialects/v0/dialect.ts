import { uncapitalize } from "../../model/names.js";
import type { Descriptor } from "../descriptor.js";
import { anyOf } from "../marks.js";
import { contractExports, usesLoaderApi } from "./marks.js";

const latest = { version: "0.0.8" };

export const dialect: Descriptor = {
  first: { version: "0.0.0" },
  latest,
  chainsKeys: ["networks"],

  recognise(marks) {
    if (marks.mentions(`\\b${contractExports(marks)}[._]register\\w+(LoadEntities|Handler)\\b`)) return latest;
    // The second form is how ReScript compiles a call with no arguments.
    const calledLabel = `context\\.\\w+\\.${anyOf(marks.labels)}(\\(|, undefined\\))`;
    return usesLoaderApi(marks) && marks.mentions(calledLabel) ? latest : undefined;
  },

  rules: () => ({
    rejectsUnknownKeys: false,
    ordering: "ordered",
    alwaysPreloads: false,
    handlerFolder: undefined,
    contractsOnEveryChain: false,
    flatEvents: true,
    mergesFieldSelections: false,
    knowsPerChain: false,
    knowsCalls: false,
    tuples: "array",

    tableName: uncapitalize,
    propertyName: uncapitalize,
    suffixes: { column: "", relation: "Map", derived: "Map" },
    numericListsAsText: false,
    floatsAsNumeric: true,
    strictLists: false,
    singleDerived: true,
    writeTimestamps: true,
    eventStamps: true,
    publicAggregates: true,

    hasPackage: true,
    nullAsUndefined: false,

    hasTestIndexer: false,
    processesAtOnce: true,
    filtersSimulated: false,
    timestampsAsText: true,
    hidesMocks: false,
    hashesLastBlock: false,
  }),
};
