// Users' compilers read this file, so it imports nothing that leads to another library's types.
export type { AccessListEntry, Authorization } from "../../model/evm-fields.js";

/** `0x` and 40 hex digits: checksummed, unless the config says `address_format: lowercase`. */
export type Address = `0x${string}`;

/** Whatever `JSON.stringify` takes. It is `unknown` so that values typed by an interface fit too. */
export type Json = unknown;

type Level = "debug" | "info" | "warn" | "error";

/** `details` is an object of fields, or an error. */
export type Logger = { readonly [Name in Level]: (message: string, details?: unknown) => void };

/** Before v3, any value can be the message. */
export type LooseLogger = { readonly [Name in Level]: (message: unknown, details?: unknown) => void } & {
  readonly errorWithExn: (error: unknown, message: unknown) => void;
};

export type OneOrMany<Value> = Value | readonly Value[];

/** What codegen knows of a project. Each dialect derives its handlers' types from it. */
export type Model = {
  readonly chainId: number;
  readonly entities: { readonly [name: string]: AnyEntity };
  /** By entity, the names of its indexed fields. */
  readonly indexed: { readonly [name: string]: string };
  readonly enums: { readonly [name: string]: string };
  readonly contracts: { readonly [contract: string]: { readonly [event: string]: EventModel } };
};

export type AnyEntity = { readonly id: unknown };

export type EventModel = {
  readonly params: unknown;
  /** The indexed parameters, as a filter takes them. */
  readonly filter: unknown;
  readonly block: unknown;
  readonly transaction: unknown;
};

/** A name as written, or with a capital first letter. */
export type Spelling<Name> = Name extends string ? Name | Capitalize<Name> : never;

/** The fields that are no list and no `Json`. */
export type OrderedField<Entity> = {
  [Field in keyof Entity]-?: unknown extends Entity[Field]
    ? never
    : NonNullable<Entity[Field]> extends readonly unknown[]
      ? never
      : Field;
}[keyof Entity];

export type FieldFilter<Entity> = {
  [Field in OrderedField<Entity>]:
    | readonly [field: Field, operator: "=" | "!=", value: Entity[Field]]
    | readonly [field: Field, operator: "in" | "!in", values: readonly Entity[Field][]];
}[OrderedField<Entity>];

export type PageOptions<Entity> = {
  /** Default: 100. */
  readonly limit?: number;
  readonly offset?: number;
  /** Default: the id, which also breaks ties. */
  readonly orderBy?: OrderedField<Entity>;
  readonly orderDirection?: "ASC" | "DESC";
};

/** Methods that Envio lacks. Where tests mock its context, they are optional, so that the mocks fit. */
export type Added<M extends Model, Methods> = M extends { readonly mocksContext: true } ? Partial<Methods> : Methods;

type StoreQueries<Entity extends AnyEntity> = {
  /**
   * A page of the rows that pass every filter.
   *
   * @example await context.Order.getByFields([["owner_id", "=", owner], ["status", "!in", ["DONE"]]], { limit: 10 })
   */
  readonly getByFields: (filters: readonly FieldFilter<Entity>[], options?: PageOptions<Entity>) => Promise<Entity[]>;
  /** A page of the rows whose field has the value, or one of the values. */
  readonly getByField: <Field extends OrderedField<Entity>>(
    field: Field,
    value: OneOrMany<Entity[Field]>,
    options?: PageOptions<Entity>,
  ) => Promise<Entity[]>;
  /** Of the rows whose field has the value, the one with the lowest id. */
  readonly getOneByField: <Field extends OrderedField<Entity>>(
    field: Field,
    value: Entity[Field],
  ) => Promise<Entity | undefined>;
};

export type EntityReads<M extends Model, Entity extends AnyEntity> = Added<M, StoreQueries<Entity>> & {
  readonly get: (id: Entity["id"]) => Promise<Entity | undefined>;
  /** Stops the indexer if there is no such row. */
  readonly getOrThrow: (id: Entity["id"], message?: string) => Promise<Entity>;
};

export type EntityWrites<Entity extends AnyEntity> = {
  /** Inserts the row, or replaces all of it. Later reads see it at once. */
  readonly set: (entity: Entity) => void;
  /** Rows that refer to the deleted one stay as they are. */
  readonly deleteUnsafe: (id: Entity["id"]) => void;
};

type BulkWrites<Entity extends AnyEntity> = {
  /** Stores the rows whose ids are new, and leaves the others as they are. */
  readonly bulkCreate: (entities: readonly Entity[]) => Promise<void>;
  /** Inserts or replaces the rows. With `fields`, only those change in a row that exists. */
  readonly bulkUpdate: {
    (entities: readonly Entity[]): Promise<void>;
    <Field extends keyof Entity>(
      entities: readonly (Pick<Entity, Field | "id"> & Partial<Entity>)[],
      fields: readonly Field[],
    ): Promise<void>;
  };
  readonly bulkRemove: (ids: readonly Entity["id"][]) => Promise<void>;
};

export type EntityOperations<M extends Model, Entity extends AnyEntity> = EntityReads<M, Entity> &
  EntityWrites<Entity> &
  Added<M, BulkWrites<Entity>> & {
    /** The row with this entity's id. If there is none, the entity is stored and returned. */
    readonly getOrCreate: (entity: Entity) => Promise<Entity>;
  };

/** `add<Contract>(address)` for each contract. */
export type ContractAdders<M extends Model> = {
  readonly [Name in keyof M["contracts"] & string as `add${Capitalize<Name>}`]: (address: string) => void;
};

export type AllEvents<M extends Model> = {
  [C in keyof M["contracts"]]: M["contracts"][C][keyof M["contracts"][C]];
}[keyof M["contracts"]];
