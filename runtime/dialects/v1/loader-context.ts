import type { Logger } from "../../model/logger.js";
import type { Project } from "../../model/project.js";
import { toList } from "../../model/values.js";
import { Context, defineEntities, defineGetter, scopeOf } from "../core/context.js";
import { contractAdders } from "../core/contract-adders.js";
import { perProject } from "../core/registry.js";
import { type Load, readLinks } from "./loads.js";
import { ENTITY_SPELLINGS, type LinkedTable, linkedTablesOf, readId } from "./tables.js";

/** A loader runs for two purposes, and each ignores the calls that are meant for the other. */
export type LoaderScope = {
  readonly logger: Logger;
  readonly loads?: Load[];
  readonly addContract?: (contract: string, address: string) => void;
};

type LoaderContext = Context<LoaderScope>;

const CONTEXT: unique symbol = Symbol("context");

/** The base of `context.<Entity>` and `context.contractRegistration`. */
class Member {
  readonly [CONTEXT]: LoaderContext;

  constructor(context: LoaderContext) {
    this[CONTEXT] = context;
  }
}

function prepareEntityLoader(table: LinkedTable): typeof Member {
  class EntityLoader extends Member {}
  const define = (method: string, name?: string): void =>
    defineGetter(EntityLoader.prototype, method, function () {
      const load = (written: unknown, links?: unknown): void => {
        // An optional relation is often loaded without a check.
        const ids = toList(written ?? []).map((id) => readId(id, table));
        const label = name === undefined ? undefined : { name, isArray: Array.isArray(written) };
        scopeOf(this[CONTEXT]).loads?.push({ table, ids, links: readLinks(links, table), label });
      };
      // Curried ReScript calls a function only if its `length` is the number of arguments that it passes.
      return table.relations.size > 0 ? load : (written: unknown) => load(written);
    });
  define("load");
  for (const { name } of table.labels) define(`${name}Load`, name);
  return EntityLoader;
}

function prepareRegistration(project: Project): typeof Member {
  class ContractRegistration extends Member {}
  for (const [method, contract] of contractAdders(project)) {
    defineGetter(ContractRegistration.prototype, method, function () {
      return (address: string) => scopeOf(this[CONTEXT]).addContract?.(contract, address);
    });
  }
  return ContractRegistration;
}

export const loaderContextOf = perProject((project): new (scope: LoaderScope) => LoaderContext => {
  const ContractRegistration = prepareRegistration(project);
  class ProjectContext extends Context<LoaderScope> {
    get contractRegistration(): object {
      return new ContractRegistration(this);
    }
  }
  defineEntities(ProjectContext.prototype, linkedTablesOf(project), ENTITY_SPELLINGS, (table) => {
    const EntityLoader = prepareEntityLoader(table);
    return function () {
      return new EntityLoader(this);
    };
  });
  return ProjectContext;
});
