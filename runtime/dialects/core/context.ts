import type { EntityAccess } from "../../engine/handler.js";
import { SluiceError } from "../../model/errors.js";
import type { Item } from "../../model/item.js";
import type { Logger } from "../../model/logger.js";
import { bySpelling } from "../../model/names.js";
import type { Entity, Schema } from "../../model/schema.js";
import { type Callback, isThenable } from "../../model/values.js";
import { handlerLogger } from "./log.js";
import type { LooseLogger as HandlerLogger } from "./types.js";

// Symbols, because any plain name could be an entity's.
export const SCOPE: unique symbol = Symbol("scope");
export const ITEM: unique symbol = Symbol("item");
export const ENDED: unique symbol = Symbol("ended");

/**
 * What every callback's `context` starts from. One is made for each call, so it holds next to nothing: all that it
 * offers are getters on a prototype that is prepared once.
 */
export class Context<Scope extends { readonly logger: Logger }> {
  declare readonly [SCOPE]: Scope;
  /** Set where the dialect has `context.client`, which reads at its block. */
  declare readonly [ITEM]: Item | undefined;
  declare [ENDED]: boolean;

  constructor(scope: Scope, item?: Item) {
    this[SCOPE] = scope;
    this[ITEM] = item;
    this[ENDED] = false;
  }

  get log(): HandlerLogger {
    return handlerLogger(scopeOf(this).logger);
  }
}

/** Every use of a context goes through here. A late write would land in some other event, or in none. */
export function scopeOf<Scope extends { readonly logger: Logger }>(context: Context<Scope>): Scope {
  if (!context[ENDED]) return context[SCOPE];
  throw new SluiceError("The context was used after its handler had finished.", {
    hint: "Await every promise that uses it. A forEach with an async callback is the usual cause.",
  });
}

export function accessIn(scope: { readonly entities: readonly EntityAccess[] }, position: number): EntityAccess {
  const access = scope.entities[position];
  if (access === undefined) throw new Error(`The scope has no entity at position ${position}.`);
  return access;
}

/** Calls back, and ends the context with the call. The caller gets the callback's own promise, so no turn is lost. */
export function callWith(context: Context<{ readonly logger: Logger }>, callback: Callback, args: unknown): unknown {
  const result = callback(args);
  if (isThenable(result)) {
    const end = (): void => void (context[ENDED] = true);
    result.then(end, end);
  } else {
    context[ENDED] = true;
  }
  return result;
}

/** Adds a getter to a class's prototype, unless the class has a member of that name. */
export function defineGetter<Instance extends object>(
  prototype: Instance,
  name: string,
  get: (this: Instance) => unknown,
): void {
  const isTaken = name in prototype && !(name in Object.prototype);
  if (!isTaken) Object.defineProperty(prototype, name, { get, enumerable: true, configurable: true });
}

/** An entity and its position in the schema. */
export type Table = { readonly entity: Entity; readonly position: number };

export function tablesOf(schema: Schema): Table[] {
  return schema.entities.map((entity, position) => ({ entity, position }));
}

/** Adds `context.<Entity>` for each table. `prepare` runs once for each name, and what it returns on each use. */
export function defineEntities<Instance extends object, T extends Table>(
  prototype: Instance,
  tables: readonly T[],
  spellings: readonly ((name: string) => string)[],
  prepare: (table: T) => (this: Instance) => unknown,
): void {
  const named = tables.map((table): [string, T] => [table.entity.name, table]);
  for (const [name, table] of bySpelling(named, ...spellings)) defineGetter(prototype, name, prepare(table));
}
