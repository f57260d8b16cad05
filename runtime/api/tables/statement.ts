import { escapeIdentifier } from "pg";
import { ApiError } from "../api-error.js";
import type { Column } from "../catalog.js";
import type { Planned } from "../graphql/select-fields.js";
import { type Limits, pastLimit } from "../limits.js";
import type { Link, RoleTable } from "./role-tables.js";

/** The wire protocol counts parameters in 16 bits. */
const MAX_PARAMETERS = 65_535;

/** The most arguments that a PostgreSQL function takes. */
const MAX_ARGUMENTS = 100;

/**
 * Collects the parameters and aliases of one SQL statement. Of the request, only response keys get into the text, and
 * the GraphQL grammar allows nothing in them but letters, digits and `_`.
 */
export class Statement {
  readonly limits: Limits;
  readonly values: (string | null)[] = [];
  /** It reads a table that changes without the indexer's commits. */
  readsShared = false;
  #aliases = 0;

  constructor(limits: Limits) {
    this.limits = limits;
  }

  bind(value: string | null, type: string): string {
    if (this.values.length === MAX_PARAMETERS) {
      throw new ApiError(
        "validation-failed",
        `the query has more than ${MAX_PARAMETERS} values; use _in for a long list`,
      );
    }
    return `$${this.values.push(value)}::${type}`;
  }

  /** Starts to read a table, or a call that returns rows of it, under a new alias. */
  open(table: RoleTable, source = table.sqlName): Row {
    // Relationships in `where` and `order_by` cost as much as selected ones.
    if (++this.#aliases > this.limits.fields) {
      throw pastLimit("fields", `the query reads tables more than ${this.limits.fields} times`);
    }
    this.readsShared ||= table.shared;
    return new Row(this, table, `t${this.#aliases}`, source);
  }
}

/** The current row of a table, at one place in a statement. */
export class Row {
  readonly statement: Statement;
  readonly table: RoleTable;
  readonly alias: string;
  readonly from: string;

  constructor(statement: Statement, table: RoleTable, alias: string, source: string) {
    this.statement = statement;
    this.table = table;
    this.alias = alias;
    this.from = `${source} ${alias}`;
  }

  column({ name }: Pick<Column, "name">): string {
    return `${this.alias}.${escapeIdentifier(name)}`;
  }

  /** The rows at the other end of a relationship, and the condition that ties them to this one. */
  follow({ remote, mapping }: Link): { readonly row: Row; readonly join: string } {
    const row = this.statement.open(remote);
    const pairs = mapping.map((pair) => `${row.column({ name: pair.remote })} = ${this.column({ name: pair.local })}`);
    return { row, join: pairs.join(" and ") };
  }
}

/** Writes an SQL expression about a row. */
export type RowSql = (row: Row) => string;

export function jsonConstant(json: string): () => string {
  return () => `'${json}'`;
}

/** An object's JSON text. `json_build_object` would stop at 50 keys, and `row_to_json` cuts a key at 63 characters. */
export function jsonObject<Context>(
  fields: readonly Planned<(context: Context) => string>[],
  context: Context,
): string {
  if (fields.length === 0) return "'{}'";
  const parts = fields.flatMap(({ key, plan }, index) => [`'${index === 0 ? "{" : ","}"${key}":'`, plan(context)]);
  return concat([...parts, "'}'"]);
}

function concat(parts: readonly string[]): string {
  if (parts.length <= MAX_ARGUMENTS) return `concat(${parts.join(", ")})`;
  const groups: string[] = [];
  for (let i = 0; i < parts.length; i += MAX_ARGUMENTS) groups.push(concat(parts.slice(i, i + MAX_ARGUMENTS)));
  return concat(groups);
}

export function allOf(conditions: readonly string[]): string {
  return conditions.length <= 1 ? (conditions[0] ?? "true") : `(${conditions.join(" and ")})`;
}

export function anyOf(conditions: readonly string[]): string {
  return conditions.length <= 1 ? (conditions[0] ?? "false") : `(${conditions.join(" or ")})`;
}

/** PostgreSQL's text for an array. */
export function arrayText(items: readonly string[]): string {
  return `{${items.map((item) => `"${item.replace(/["\\]/g, "\\$&")}"`).join(",")}}`;
}
