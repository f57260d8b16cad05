import type { RegisterScope, Scope } from "../../engine/handler.js";
import { SluiceError } from "../../model/errors.js";
import type { Item } from "../../model/item.js";
import { capitalize } from "../../model/names.js";
import type { Project } from "../../model/project.js";
import type { Operator, Row, RowQuery } from "../../model/row.js";
import { defineClient } from "../core/client.js";
import { Context, defineEntities, defineGetter, scopeOf, type Table, tablesOf } from "../core/context.js";
import { contractAdders } from "../core/contract-adders.js";
import { AsyncContext, EntityOperations } from "../core/entity-operations.js";
import { perProject } from "../core/registry.js";

type Find = (query: RowQuery) => Promise<Row[]>;

const FIND: unique symbol = Symbol("find");

/** The class of one entity's `getWhere`. */
function prepareQueries({ entity }: Table): new (find: Find) => object {
  class Queries {
    readonly [FIND]: Find;

    constructor(find: Find) {
      this[FIND] = find;
    }
  }
  for (const { property } of entity.fields) {
    defineGetter(Queries.prototype, property, function () {
      const by = (operator: Operator) => (value: unknown) => this[FIND]([{ property, operator, value }]);
      return { eq: by("eq"), gt: by("gt"), lt: by("lt") };
    });
  }
  return Queries;
}

type QueryTable = Table & { readonly Queries: new (find: Find) => object };

class HandlerOperations extends EntityOperations<QueryTable> {
  get getWhere(): object {
    return new this.table.Queries((query) => this.find(query));
  }
}

class LoaderOperations extends HandlerOperations {
  protected override checkWrite(method: string): void {
    throw new SluiceError(`A loader cannot write, but this one calls ${this.table.entity.name}.${method}.`, {
      hint: "Move the call into the handler.",
    });
  }
}

function prepareContext(
  project: Project,
  Operations: typeof HandlerOperations,
): new (scope: Scope, item?: Item) => AsyncContext {
  class EntityContext extends AsyncContext {
    get chains(): object {
      const scope = scopeOf(this);
      return Object.fromEntries(project.chains.map(({ id }) => [id, { isReady: scope.isReady(id) }]));
    }
  }
  const tables = tablesOf(project.schema).map((table) => ({ ...table, Queries: prepareQueries(table) }));
  defineEntities(EntityContext.prototype, tables, [capitalize], (table) => {
    return function () {
      return new Operations(this, table);
    };
  });
  defineClient(EntityContext.prototype);
  return EntityContext;
}

function prepareRegisterContext(project: Project): new (scope: RegisterScope, item?: Item) => Context<RegisterScope> {
  class RegisterContext extends Context<RegisterScope> {}
  for (const [method, contract] of contractAdders(project)) {
    defineGetter(RegisterContext.prototype, method, function () {
      return (address: string) => scopeOf(this).addContract(contract, address);
    });
  }
  defineClient(RegisterContext.prototype);
  return RegisterContext;
}

export const contextsOf = perProject((project) => ({
  HandlerContext: prepareContext(project, HandlerOperations),
  LoaderContext: prepareContext(project, LoaderOperations),
  RegisterContext: prepareRegisterContext(project),
}));
