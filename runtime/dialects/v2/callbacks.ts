import type { Handler, Scope } from "../../engine/handler.js";
import type { Item } from "../../model/item.js";
import type { AnyTrigger, Project } from "../../model/project.js";
import type { Callback } from "../../model/values.js";
import { callWith, ENDED } from "../core/context.js";
import { disposablePayload, hasParams, payloadOf } from "../core/subscribe.js";
import { contextsOf } from "./contexts.js";

type EventOf = (item: Item) => unknown;

const withoutParams: EventOf = (item) => ({ ...payloadOf(item), params: undefined });

/** `eventOf` is for the one run that counts, and `copyOf` for all others. */
function eventsOf(trigger: AnyTrigger): { eventOf: EventOf; copyOf: EventOf } {
  if (trigger.kind === "evm-event" && !hasParams(trigger)) return { eventOf: withoutParams, copyOf: withoutParams };
  return { eventOf: payloadOf, copyOf: disposablePayload(trigger) };
}

/** Turns a project's callbacks into the engine's. */
export type Adapter = (project: Project, trigger: AnyTrigger) => Pick<Handler, "register" | "preload" | "handle">;

export function plainHandler(handler: Callback): Adapter {
  return (project, trigger) => {
    const { eventOf, copyOf } = eventsOf(trigger);
    const { HandlerContext } = contextsOf(project);
    const handle = (item: Item, scope: Scope): unknown => {
      const context = new HandlerContext(scope, item);
      return callWith(context, handler, { event: eventOf(item), context });
    };
    if (!project.dialect.preloadHandlers) return { handle };
    // A preload context never ends: that pass drops its errors, and one thrown late would escape it.
    return {
      handle,
      preload: (item, scope) => handler({ event: copyOf(item), context: new HandlerContext(scope, item) }),
    };
  };
}

export function handlerWithLoader(loader: Callback, handler: Callback): Adapter {
  return (project, trigger) => {
    const { eventOf, copyOf } = eventsOf(trigger);
    const { HandlerContext, LoaderContext } = contextsOf(project);
    return {
      preload: (item, scope) => loader({ event: copyOf(item), context: new LoaderContext(scope, item) }),
      // The loader runs again, since earlier events of the batch may have changed what it read.
      async handle(item, scope) {
        const event = eventOf(item);
        const loaderContext = new LoaderContext(scope, item);
        const context = new HandlerContext(scope, item);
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
  return (project, trigger) => {
    const { copyOf } = eventsOf(trigger);
    const { RegisterContext } = contextsOf(project);
    return {
      register(item, scope) {
        const context = new RegisterContext(scope, item);
        return callWith(context, callback, { event: copyOf(item), context });
      },
    };
  };
}
