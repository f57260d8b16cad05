import type { EntityAccess, Handler, RegisterScope, Scope } from "../../engine/handler.js";
import type { Item } from "../../model/item.js";
import type { Logger } from "../../model/logger.js";
import { isThenable } from "../../model/values.js";
import { inside, outside, type Visit } from "./zone.js";

export { installGuards } from "./guards.js";

/** The handler with its callbacks in the sandbox. The stack of `origin` leads to where it was registered. */
export function sandboxed(handler: Handler, origin: Error): Handler {
  const { register, preload, handle } = handler;
  return {
    ...handler,
    register: register && confine(register, registerScopeOf, origin),
    preload: preload && confine(preload, scopeOf, origin),
    handle: handle && confine(handle, scopeOf, origin),
  };
}

/** A refusal fails the callback even if it was caught: a `catch` around a `fetch` would write its fallback for good. */
function confine<Given>(
  callback: (item: Item, scope: Given) => unknown,
  adapt: (scope: Given) => Given,
  origin: Error,
): (item: Item, scope: Given) => unknown {
  return (item, scope) => {
    const visit: Visit = { origin, refusal: undefined };
    const fail = (error: unknown): never => {
      throw visit.refusal ?? error;
    };
    const end = (): undefined => visit.refusal && fail(undefined);
    let result: unknown;
    try {
      result = inside(visit, () => callback(item, adapt(scope)));
    } catch (error) {
      return fail(error);
    }
    return isThenable(result) ? result.then(end, fail) : end();
  };
}

// What a handler asks of the engine starts queries and timers that outlive it, so they must not inherit its zone.
// A source's `reader` sees to that itself.

const scopes = new WeakMap<Scope, Scope>();

function scopeOf(scope: Scope): Scope {
  let adapted = scopes.get(scope);
  if (adapted === undefined) {
    const { logger, entities, effect } = scope;
    adapted = { ...scope, logger: loggerOf(logger), entities: entities.map(accessOf), effect: outside(effect) };
    scopes.set(scope, adapted);
  }
  return adapted;
}

function registerScopeOf(scope: RegisterScope): RegisterScope {
  return { ...scope, logger: loggerOf(scope.logger) };
}

function loggerOf(logger: Logger): Logger {
  const at = (level: keyof Logger): Logger["info"] => outside((...args) => logger[level](...args));
  return { debug: at("debug"), info: at("info"), warn: at("warn"), error: at("error") };
}

function accessOf(access: EntityAccess): EntityAccess {
  return {
    peek: (id) => access.peek(id),
    get: outside((id) => access.get(id)),
    find: outside((query) => access.find(query)),
    findPage: outside((query) => access.findPage(query)),
    set: (row) => access.set(row),
    delete: (id) => access.delete(id),
  };
}
