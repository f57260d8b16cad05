import type { AnyEntity, ContractAdders, LooseLogger } from "../core/types.js";
import type { EntityKey, EntityLoader, Labelled, Labels, LinkedModel, Register } from "../v1/types.js";

export type { EventLog, Links } from "../v1/types.js";

type Writes<Entity extends AnyEntity> = {
  /** All three insert the row, or replace all of it. */
  readonly [Method in "set" | "insert" | "update"]: (entity: Entity) => void;
} & {
  /** Only logs a warning. Use `deleteUnsafe`. */
  readonly delete: (id: Entity["id"]) => void;
  readonly deleteUnsafe: (id: Entity["id"]) => void;
};

type Calls<Values> = { readonly [Label in keyof Values]: () => Values[Label] };

type EntityHandler<M extends LinkedModel, L extends Labels, Name extends string> = Writes<M["entities"][Name]> &
  Calls<Labelled<M["entities"][Name], L, Name>> & {
    readonly [R in keyof M["relations"][Name] & string as `get${Capitalize<R>}`]: (
      entity: M["entities"][Name],
    ) => M["relations"][Name][R]["value"];
  };

export type LoaderContext<M extends LinkedModel, L extends Labels> = {
  readonly log: LooseLogger;
  readonly contractRegistration: ContractAdders<M>;
} & { readonly [Name in keyof M["entities"] & string as EntityKey<Name>]: Omit<EntityLoader<M, L, Name>, "load"> };

export type HandlerContext<M extends LinkedModel, L extends Labels> = { readonly log: LooseLogger } & {
  readonly [Name in keyof M["entities"] & string as EntityKey<Name>]: EntityHandler<M, L, Name>;
};

export type EventApi<M extends LinkedModel, Params, L extends Labels> = {
  /** Says which row each label stands for, so that a whole batch loads them together. */
  readonly loader: Register<Params, LoaderContext<M, L>>;
  readonly handler: Register<Params, HandlerContext<M, L>>;
};

/** TypeScript infers a callback's parameters from the first overload only. This puts the last, `(event, context)`, first. */
export type Positional<Method> = Method extends (callback: infer Callback) => void
  ? ((callback: Callback) => void) & Method
  : never;
