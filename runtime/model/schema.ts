import type { ScalarName } from "./scalars.js";

/** What `schema.graphql` says, checked and with every name resolved. Plain JSON: it is stored with the data. */
export type Schema = {
  readonly entities: readonly Entity[];
  readonly enums: readonly EnumType[];
  /** Lists of BigInt and BigDecimal with no `@config` are `text[]`, so that no GraphQL client rounds them. */
  readonly numericListsAsText: boolean;
  /** A Float column is `numeric`, which clients name in the types of their variables. */
  readonly floatsAsNumeric?: boolean;
  /** `save_full_history`: every write is kept as a version, with its cause. */
  readonly history?: boolean;
};

export type EnumType = {
  readonly name: string;
  /** The PostgreSQL type, which is also the name of the scalar in the GraphQL API. */
  readonly typeName: string;
  readonly values: readonly string[];
};

export type Entity = {
  readonly name: string;
  /** Also its name in the GraphQL API. */
  readonly table: string;
  readonly description?: string;
  /** The stored fields, in the schema's order. One of them is named `id`. */
  readonly fields: readonly Field[];
  readonly derived: readonly DerivedField[];
  /** Every secondary index: from `@index`, and on the columns that `@derivedFrom` points at. No repeats. */
  readonly indexes: readonly Index[];
  /** Each chain has its own rows. This column says whose, and is part of the key. Handlers never see it. */
  readonly chainColumn?: string;
  /** `@shared`: other programs write to this table too. */
  readonly shared: boolean;
  /** `@internal`: stored, but left out of the GraphQL API. */
  readonly internal: boolean;
  /** The table also has the column `WRITE_TIMESTAMP`. */
  readonly writeTimestamp?: boolean;
  /** The API's public role may aggregate it, whatever the settings say. */
  readonly publicAggregate?: boolean;
};

/** When a row was inserted. PostgreSQL fills it in, and handlers never see it. */
export const WRITE_TIMESTAMP = "db_write_timestamp";

export type FieldType =
  | { readonly kind: "scalar"; readonly scalar: ScalarName; readonly precision?: number; readonly scale?: number }
  | { readonly kind: "enum"; readonly enum: EnumType };

/** One column. The relation `owner: Account` is the field `owner_id`, with the type of that entity's id. */
export type Field = {
  /** Its name in the GraphQL API. */
  readonly name: string;
  /** Its key in a handler's object. */
  readonly property: string;
  readonly column: string;
  readonly description?: string;
  readonly type: FieldType;
  readonly list: boolean;
  readonly nullable: boolean;
  /** Not in the schema: the dialect fills it in from the event that writes the row. */
  readonly stamp?: "chainId" | "eventId";
  readonly relation?: {
    /** As written in the schema: `owner`. */
    readonly name: string;
    /** The object relationship in the GraphQL API. */
    readonly apiName: string;
    readonly entity: string;
  };
};

/** `@derivedFrom`: the rows of `entity` whose `field` holds this row's id. It has no column. */
export type DerivedField = {
  /** The relationship in the GraphQL API. */
  readonly name: string;
  /** It gives one row or null, not a list. */
  readonly single?: boolean;
  readonly description?: string;
  readonly entity: string;
  /** A `Field.name` of that entity. */
  readonly field: string;
};

export type Index = readonly { readonly column: string; readonly descending: boolean }[];

/** The name of `Entity.chainColumn` in the GraphQL API and in tests. */
export const CHAIN_FIELD = "chainId";
