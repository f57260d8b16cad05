import { escapeIdentifier } from "pg";
import {
  ADMIN_ROLE,
  type Catalog,
  type Column,
  type Permission,
  type Relationship,
  type TableFunction,
} from "../catalog.js";

export type Link = Relationship & { readonly remote: RoleTable };

export type RoleFunction = TableFunction & { readonly schema: string };

/** As much of a table as one role sees. */
export type RoleTable = {
  /** Its type in the API. */
  readonly name: string;
  /** How descriptions name it. */
  readonly label: string;
  readonly sqlName: string;
  readonly description: string | undefined;
  readonly columns: readonly Column[];
  /** Empty unless the role sees all of it. */
  readonly key: readonly Column[];
  readonly links: readonly Link[];
  readonly limit: number | undefined;
  readonly allowAggregations: boolean;
  readonly shared: boolean;
  readonly functions: readonly RoleFunction[];
};

const EVERYTHING: Permission = { role: ADMIN_ROLE, limit: undefined, allowAggregations: true };

export function roleTables(catalog: Catalog, role: string): RoleTable[] {
  const visible = catalog.tables.flatMap((table) => {
    const permission = role === ADMIN_ROLE ? EVERYTHING : table.permissions.find((granted) => granted.role === role);
    if (permission === undefined) return [];
    const columns = table.columns.filter(({ name }) => permission.columns?.includes(name) ?? true);
    const key = columns.filter(({ name }) => table.primaryKey.includes(name));
    const links: Link[] = [];
    const seen: RoleTable = {
      name: table.apiName,
      label: table.schema === "public" ? `"${table.name}"` : `"${table.schema}.${table.name}"`,
      sqlName: `${escapeIdentifier(table.schema)}.${escapeIdentifier(table.name)}`,
      description: table.description,
      columns,
      key: key.length === table.primaryKey.length ? key : [],
      links,
      limit: permission.limit,
      allowAggregations: permission.allowAggregations,
      shared: table.shared ?? false,
      functions: table.functions?.map((one) => ({ ...one, schema: table.schema })) ?? [],
    };
    return [{ seen, links, relationships: table.relationships }];
  });
  const byName = new Map(visible.map(({ seen }) => [seen.name, seen]));
  for (const { links, relationships } of visible) {
    for (const relationship of relationships) {
      const remote = byName.get(relationship.remoteTable);
      if (remote !== undefined) links.push({ ...relationship, remote });
    }
  }
  return [...byName.values()];
}

/** Makes a table's type once, so that types can refer to each other in circles. */
export function perTable<T>(make: (table: RoleTable) => T): (table: RoleTable) => T {
  const made = new WeakMap<RoleTable, T>();
  return (table) => {
    let value = made.get(table);
    if (value === undefined) made.set(table, (value = make(table)));
    return value;
  };
}
