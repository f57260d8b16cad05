import type { AnyEntity, ContractAdders, EntityWrites, LooseLogger, Model, Spelling } from "../core/types.js";

/** A v1 model adds, by entity, the relations that `load` and `get<Field>` follow. */
export type LinkedModel = Model & { readonly relations: { readonly [entity: string]: Relations } };

/** By relation: the entity that it leads to, and what following it gives. */
type Relations = { readonly [relation: string]: { readonly entity: string; readonly value: unknown } };

/** By entity: the labels that one event declares in `requiredEntities`. */
export type Labels = { readonly [entity: string]: { readonly one: string; readonly many: string } };

export type EventLog<Params> = {
  readonly params: Params;
  readonly chainId: number;
  /** The contract that emitted the event. */
  readonly srcAddress: string;
  readonly logIndex: number;
  readonly blockNumber: number;
  /** Seconds since 1970. */
  readonly blockTimestamp: number;
  readonly blockHash: string;
  readonly transactionHash: string;
  readonly transactionIndex: number;
  readonly txOrigin: string | undefined;
  readonly txTo: string | undefined;
};

type LinkKeys<M extends LinkedModel, Name extends string> = {
  readonly [R in keyof M["relations"][Name] & string as `load${Capitalize<R>}`]?:
    boolean | Links<M, M["relations"][Name][R]["entity"]>;
};

/** The related rows to load along with a row: `{ loadPool: { loadToken0: true } }`. */
export type Links<M extends LinkedModel, Name extends string> = LinkKeys<M, Name> & {
  readonly loaders?: LinkKeys<M, Name>;
};

type LabelsOf<L extends Labels, Name, Kind extends "one" | "many"> = Name extends keyof L ? L[Name][Kind] : never;

export type EntityLoader<M extends LinkedModel, L extends Labels, Name extends string> = {
  readonly [Method in "load" | `${LabelsOf<L, Name, "one">}Load`]: (
    id: M["entities"][Name]["id"],
    links?: Links<M, Name>,
  ) => void;
} & {
  readonly [Label in LabelsOf<L, Name, "many"> as `${Label}Load`]: (
    ids: readonly M["entities"][Name]["id"][],
    links?: Links<M, Name>,
  ) => void;
};

type Answer<Value, IsAsync> = IsAsync extends true ? Promise<Value> : Value;

type EntityHandler<Entity extends AnyEntity, R extends Relations, IsAsync> = EntityWrites<Entity> & {
  readonly get: (id: Entity["id"]) => Answer<Entity | undefined, IsAsync>;
  /** Only logs a warning. Use `deleteUnsafe`. */
  readonly delete: (id: Entity["id"]) => void;
} & {
  readonly [Name in keyof R & string as `get${Capitalize<Name>}`]: (
    entity: Entity,
  ) => Answer<R[Name]["value"], IsAsync>;
};

export type Labelled<Entity, L extends Labels, Name> = {
  readonly [Label in LabelsOf<L, Name, "one">]: Entity | undefined;
} & {
  readonly [Label in LabelsOf<L, Name, "many">]: (Entity | undefined)[];
};

export type EntityKey<Name extends string> = Exclude<
  Spelling<Name> | Uncapitalize<Name>,
  "log" | "contractRegistration"
>;

export type LoaderContext<M extends LinkedModel, L extends Labels> = {
  readonly log: LooseLogger;
  readonly contractRegistration: ContractAdders<M>;
} & { readonly [Name in keyof M["entities"] & string as EntityKey<Name>]: EntityLoader<M, L, Name> };

export type HandlerContext<M extends LinkedModel, L extends Labels, IsAsync = false> = { readonly log: LooseLogger } & {
  readonly [Name in keyof M["entities"] & string as EntityKey<Name>]: Labelled<M["entities"][Name], L, Name> &
    EntityHandler<M["entities"][Name], M["relations"][Name], IsAsync>;
};

export type Register<Params, Context> = {
  (callback: (args: { readonly event: EventLog<Params>; readonly context: Context }) => unknown): void;
  (callback: (event: EventLog<Params>, context: Context) => unknown): void;
};

export type EventApi<M extends LinkedModel, Params, L extends Labels> = {
  /** Says which rows the handler reads, so that a whole batch loads them together. */
  readonly loader: Register<Params, LoaderContext<M, L>>;
  readonly handler: Register<Params, HandlerContext<M, L>>;
  /** Like `handler`, but reads return promises. */
  readonly handlerAsync: Register<Params, HandlerContext<M, L, true>>;
};
