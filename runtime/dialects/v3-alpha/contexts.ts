import type { RegisterScope, Scope } from "../../engine/handler.js";
import { type Context, scopeOf } from "../core/context.js";
import type { AsyncContext } from "../core/entity-operations.js";
import { perProject } from "../core/registry.js";
import { contextsOf as v2Contexts } from "../v2/contexts.js";
import { contextsOf as v3Contexts } from "../v3/contexts.js";
import { hasDottedQueries } from "./releases.js";

type Contexts = {
  readonly HandlerContext: new (scope: Scope) => AsyncContext;
  readonly RegisterContext: new (scope: RegisterScope) => Context<RegisterScope>;
};

const chainState = (scope: Scope, id: number): object => ({ id, isLive: scope.isReady(id) });

/** The entities of v2 or v3, with the alphas' own view of the chains. */
export const contextsOf = perProject((project): Contexts => {
  const base: Contexts = hasDottedQueries(project.dialect) ? v2Contexts(project) : v3Contexts(project);
  return {
    HandlerContext: class extends base.HandlerContext {
      get chain(): object {
        return chainState(scopeOf(this), scopeOf(this).chainId);
      }

      get chains(): object {
        return Object.fromEntries(project.chains.map(({ id }) => [id, chainState(scopeOf(this), id)]));
      }
    },
    RegisterContext: class extends v2Contexts(project).RegisterContext {
      get chain(): object {
        return { id: scopeOf(this).chainId };
      }
    },
  };
});
