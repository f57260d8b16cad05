export type Id = string | number | bigint;

/** An entity as handlers see it, keyed by `Field.property`. A null column is undefined. */
export type Row = { readonly id: Id; readonly [property: string]: unknown };

export type Operator = "eq" | "gt" | "gte" | "lt" | "lte";

export type Condition = { readonly property: string; readonly operator: Operator; readonly value: unknown };

/** All conditions must hold, and there is at least one. `eq` with undefined or null finds the null columns. */
export type RowQuery = readonly Condition[];

/** The field has one of the values, or with `negated` none of them. Undefined stands for null. */
export type RowFilter = { readonly property: string; readonly values: readonly unknown[]; readonly negated: boolean };

/** The rows that pass all filters, by a field with nulls last and then by id, or in the exact reverse of that. */
export type SortedQuery = {
  readonly filters: readonly RowFilter[];
  readonly orderBy: string;
  readonly descending: boolean;
};

export type FirstRows = SortedQuery & { readonly count: number };

export type PageQuery = SortedQuery & { readonly offset: number; readonly limit: number };
