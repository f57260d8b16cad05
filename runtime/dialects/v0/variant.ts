import { defineGetter, scopeOf } from "../core/context.js";
import { perProject } from "../core/registry.js";
import type { Variant } from "../v1/callbacks.js";
import { CONTEXT, type Extend, prepareHandlerContext } from "../v1/handler-context.js";

const addMethods: Extend = (prototype, table) => {
  for (const name of ["insert", "update"]) {
    defineGetter(prototype, name, function () {
      return this.set;
    });
  }
  for (const label of table.labels) {
    defineGetter(prototype, label.name, function () {
      return () => scopeOf(this[CONTEXT]).current(table, label);
    });
  }
};

export const V0: Variant = {
  contextOf: perProject((project) => prepareHandlerContext(project, addMethods)),

  /** Parameters were an array with names on it, and code reads some, such as `values`, by position. */
  paramsOf(params, { paramNames }) {
    const both = { ...params };
    paramNames.forEach((name, position) => Object.defineProperty(both, position, { value: both[name] }));
    return both;
  },
};
