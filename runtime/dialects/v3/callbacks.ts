import type { Handler, RegisterScope, Scope } from "../../engine/handler.js";
import type { Item } from "../../model/item.js";
import type { AnyTrigger } from "../../model/project.js";
import type { Callback } from "../../model/values.js";
import { callWith, type Context } from "../core/context.js";
import { disposablePayload, payloadOf } from "../core/subscribe.js";
import { latest } from "./chains.js";

/** Every handler is its own loader. */
export function handling(
  handler: Callback,
  trigger: AnyTrigger,
  HandlerContext: new (scope: Scope, item: Item) => Context<Scope>,
): Pick<Handler, "preload" | "handle"> {
  const copyOf = disposablePayload(trigger);
  return {
    preload: (item, scope) => handler({ event: copyOf(item), context: new HandlerContext(scope, item) }),
    handle(item, scope) {
      latest.scope = scope;
      latest.blockNumber = item.blockNumber;
      const context = new HandlerContext(scope, item);
      return callWith(context, handler, { event: payloadOf(item), context });
    },
  };
}

export function registering(
  handler: Callback,
  trigger: AnyTrigger,
  RegisterContext: new (scope: RegisterScope, item: Item) => Context<RegisterScope>,
): Pick<Handler, "register"> {
  const copyOf = disposablePayload(trigger);
  return {
    register(item, scope) {
      const context = new RegisterContext(scope, item);
      return callWith(context, handler, { event: copyOf(item), context });
    },
  };
}
