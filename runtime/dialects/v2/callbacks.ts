import type { Handler, Scope } from "../../engine/handler.js";
import type { Item } from "../../model/item.js";
import type { Project } from "../../model/project.js";
import { callWith, ENDED } from "../core/context.js";
import type { Callback } from "../core/values.js";
import { contextsOf } from "./contexts.js";

export type EventOf = (item: Item) => unknown;

/** Turns a project's callbacks into the engine's. */
export type Adapter = (project: Project, eventOf: EventOf) => Pick<Handler, "register" | "preload" | "handle">;

export function plainHandler(handler: Callback): Adapter {
  return (project, eventOf) => {
    const { HandlerContext } = contextsOf(project);
    const handle = (item: Item, scope: Scope): unknown => {
      const context = new HandlerContext(scope);
      return callWith(context, handler, { event: eventOf(item), context });
    };
    if (!project.dialect.preloadHandlers) return { handle };
    // A preload context never ends: that pass drops its errors, and one thrown late would escape it.
    return { handle, preload: (item, scope) => handler({ event: eventOf(item), context: new HandlerContext(scope) }) };
  };
}

export function handlerWithLoader(loader: Callback, handler: Callback): Adapter {
  return (project, eventOf) => {
    const { HandlerContext, LoaderContext } = contextsOf(project);
    return {
      preload: (item, scope) => loader({ event: eventOf(item), context: new LoaderContext(scope) }),
      // The loader runs again, since earlier events of the batch may have changed what it read.
      async handle(item, scope) {
        const event = eventOf(item);
        const loaderContext = new LoaderContext(scope);
        const context = new HandlerContext(scope);
        try {
          const loaderReturn = await loader({ event, context: loaderContext });
          await handler({ event, context, loaderReturn });
        } finally {
          loaderContext[ENDED] = true;
          context[ENDED] = true;
        }
      },
    };
  };
}

export function contractRegister(callback: Callback): Adapter {
  return (project, eventOf) => {
    const { RegisterContext } = contextsOf(project);
    return {
      register(item, scope) {
        const context = new RegisterContext(scope);
        return callWith(context, callback, { event: eventOf(item), context });
      },
    };
  };
}
