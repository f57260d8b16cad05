/** What the page knows of a project. Plain JSON, holding nothing that the role `public` cannot find out. */
export type ProjectOutline = {
  readonly name: string;
  /** It differs whenever the rest does. */
  readonly version: string;
  /** The most rows that the role `public` gets in one list. */
  readonly publicRowLimit: number | undefined;
  readonly tables: readonly Table[];
};

export type Table = {
  /** Its root field in the GraphQL API. */
  readonly name: string;
  readonly description?: string | undefined;
  readonly group: "entity" | "indexer";
  /** The column that tells rows apart. */
  readonly key: string;
  /** The column that tells apart the rows of several chains that have the same key. */
  readonly chainKey?: string | undefined;
  /** The root field of its rows' versions, where they are kept. */
  readonly history?: string | undefined;
  readonly columns: readonly Column[];
  /** Every column, in any table, that holds this table's keys. */
  readonly referrers: readonly Referrer[];
};

export type ColumnKind = "text" | "int" | "bigint" | "decimal" | "boolean" | "timestamp" | "json" | "enum";

export type Column = {
  readonly name: string;
  readonly description?: string | undefined;
  readonly kind: ColumnKind;
  /** Its type as `schema.graphql` writes it, without list or `!`. */
  readonly typeName: string;
  readonly list: boolean;
  readonly nullable: boolean;
  /** An enum's values. */
  readonly values?: readonly string[] | undefined;
  /** The table whose key it holds. */
  readonly target?: string | undefined;
  /** Set where both tables have rows per chain: their `chainKey`. */
  readonly chainKey?: string | undefined;
};

export type Referrer = {
  readonly table: string;
  readonly column: string;
  /** The `@derivedFrom` field that lists these rows, if there is one. */
  readonly field?: string | undefined;
  /** As on a column. */
  readonly chainKey?: string | undefined;
};
