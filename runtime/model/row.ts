export type Id = string | number | bigint;

/** An entity as handlers see it, keyed by `Field.property`. A null column is undefined. */
export type Row = { readonly id: Id; readonly [property: string]: unknown };

export type Operator = "eq" | "gt" | "gte" | "lt" | "lte";

export type Condition = { readonly property: string; readonly operator: Operator; readonly value: unknown };

/** All conditions must hold, and there is at least one. `eq` with undefined or null finds the null columns. */
export type RowQuery = readonly Condition[];
