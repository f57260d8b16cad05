import type { RegisterScope, Scope } from "../../engine/handler.js";
import type { Item } from "../../model/item.js";
import { bySpelling, capitalize } from "../../model/names.js";
import type { Project } from "../../model/project.js";
import type { Row } from "../../model/row.js";
import { defineClient } from "../core/client.js";
import { Context, defineEntities, defineGetter, scopeOf, tablesOf } from "../core/context.js";
import { AsyncContext, EntityOperations } from "../core/entity-operations.js";
import { perProject } from "../core/registry.js";
import { allContracts } from "./chains.js";
import { mergeRows, toQueries } from "./get-where.js";

class Operations extends EntityOperations {
  get getWhere(): (filter: unknown) => Promise<Row[]> {
    return (filter) => {
      const answers = toQueries(filter, this.table.entity).map((query) => this.find(query));
      const [first] = answers;
      return first !== undefined && answers.length === 1 ? first : Promise.all(answers).then(mergeRows);
    };
  }
}

function prepareHandlerContext(project: Project): new (scope: Scope, item?: Item) => AsyncContext {
  class HandlerContext extends AsyncContext {
    get chain(): { id: number; isRealtime: boolean } {
      const scope = scopeOf(this);
      return { id: scope.chainId, isRealtime: scope.isReady(scope.chainId) };
    }
  }
  defineEntities(HandlerContext.prototype, tablesOf(project.schema), [capitalize], (table) => {
    return function () {
      return new Operations(this, table);
    };
  });
  defineClient(HandlerContext.prototype);
  return HandlerContext;
}

/** The contracts' names by the keys that they have on a `chain` object. */
export function contractKeys(project: Project): Map<string, string> {
  return bySpelling(
    allContracts(project).map(({ name }) => [name, name]),
    capitalize,
  );
}

const CONTEXT: unique symbol = Symbol("context");

function prepareRegisterContext(project: Project): new (scope: RegisterScope, item?: Item) => Context<RegisterScope> {
  class RegisterChain {
    readonly [CONTEXT]: Context<RegisterScope>;

    constructor(context: Context<RegisterScope>) {
      this[CONTEXT] = context;
    }

    get id(): number {
      return scopeOf(this[CONTEXT]).chainId;
    }
  }
  for (const [key, contract] of contractKeys(project)) {
    defineGetter(RegisterChain.prototype, key, function () {
      return { add: (address: string) => scopeOf(this[CONTEXT]).addContract(contract, address) };
    });
  }
  class RegisterContext extends Context<RegisterScope> {
    get chain(): RegisterChain {
      return new RegisterChain(this);
    }
  }
  defineClient(RegisterContext.prototype);
  return RegisterContext;
}

export const contextsOf = perProject((project) => ({
  HandlerContext: prepareHandlerContext(project),
  RegisterContext: prepareRegisterContext(project),
}));
