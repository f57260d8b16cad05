import type { Catalog, Relationship, Table } from "../catalog.js";

/** Hasura's metadata, as far as Sluice reads or writes it. Every other key is the user's, and passes through. */
export type Metadata = Open<{ version: number; sources: Source[] }>;

/** Only the tables of a `postgres` source have this shape, and no others are read. */
export type Source = Open<{ name: string; kind?: string; tables: TableEntry[]; functions?: FunctionEntry[] }>;

export type FunctionEntry = Open<{ function: TableName; configuration?: Open<{ custom_name?: string | null }> }>;

export type TableEntry = Open<{
  table: TableName;
  configuration?: Open<{
    custom_name?: string | null;
    column_config?: Record<string, Open<{ custom_name?: unknown }>>;
  }>;
  object_relationships?: RelationshipEntry[];
  array_relationships?: RelationshipEntry[];
  select_permissions?: PermissionEntry[];
}>;

export type TableName = { schema: string; name: string };
export type RelationshipEntry = Open<{ name: string; comment?: string | null }>;
export type PermissionEntry = Open<{ role: string; permission: Open<object>; comment?: string | null }>;

type Open<Known> = Known & { [key: string]: unknown };

/** The comment on our relationships and permissions, by which a later run knows them. It must never change. */
export const MARK = "Managed by Sluice";

export const DEFAULT_SOURCE = "default";

/** The whole document for a Hasura that holds nothing else. */
export function metadataOf(catalog: Catalog): Metadata {
  return { version: 3, sources: [withFunctions(defaultSource(tableEntries(catalog)), functionEntries(catalog))] };
}

/** Hasura lets a role call a stable function if it may read the table whose rows it returns. */
export function functionEntries({ tables }: Catalog): FunctionEntry[] {
  return tables.flatMap(({ schema, functions = [] }) =>
    functions.map(({ name }) => ({ function: { schema, name }, configuration: { custom_name: name } })),
  );
}

export function withFunctions(source: Source, functions: FunctionEntry[]): Source {
  const { functions: replaced, ...rest } = source;
  return functions.length === 0 ? rest : { ...rest, functions };
}

export function defaultSource(tables: TableEntry[]): Source {
  const connection_info = { database_url: { from_env: "HASURA_GRAPHQL_DATABASE_URL" } };
  return { name: DEFAULT_SOURCE, kind: "postgres", configuration: { connection_info }, tables };
}

/** Relationships to tables outside the catalog are left out. */
export function tableEntries(catalog: Catalog): TableEntry[] {
  const byApiName = new Map(catalog.tables.map((table) => [table.apiName, table]));
  return catalog.tables.map((table) => {
    const relationships = (kind: Relationship["kind"]): RelationshipEntry[] =>
      table.relationships.flatMap((relationship) => {
        const remote = byApiName.get(relationship.remoteTable);
        return relationship.kind === kind && remote ? [relationshipEntry(relationship, remote)] : [];
      });
    return withoutEmpty({
      table: nameOf(table),
      configuration: configurationOf(table),
      object_relationships: relationships("object"),
      array_relationships: relationships("array"),
      select_permissions: table.permissions.map(({ role, columns, limit, allowAggregations }) => ({
        role,
        permission: {
          columns: columns ?? "*",
          filter: {},
          ...(limit === undefined ? {} : { limit }),
          ...(allowAggregations ? { allow_aggregations: true } : {}),
        },
        comment: MARK,
      })),
    });
  });
}

/** Drops empty lists, as Hasura's own export does. */
export function withoutEmpty(entry: TableEntry): TableEntry {
  const kept = Object.entries(entry).filter(([, value]) => !Array.isArray(value) || value.length > 0);
  return { table: entry.table, ...Object.fromEntries(kept) };
}

function nameOf({ schema, name }: Table): TableName {
  return { schema, name };
}

function configurationOf({ apiName, description, columns }: Table): TableEntry["configuration"] {
  const customized = columns
    .filter((column) => column.apiName !== column.name || column.description !== undefined)
    .map(({ name, apiName, description }) => [
      name,
      { ...(apiName === name ? {} : { custom_name: apiName }), ...commentOf(description) },
    ]);
  return {
    // Without it, Hasura prefixes the name with any schema but public.
    custom_name: apiName,
    ...commentOf(description),
    ...(customized.length === 0 ? {} : { column_config: Object.fromEntries(customized) }),
  };
}

function commentOf(description: string | undefined): { comment?: string } {
  return description === undefined ? {} : { comment: description };
}

function relationshipEntry({ name, mapping }: Relationship, remote: Table): RelationshipEntry {
  const column_mapping = Object.fromEntries(mapping.map(({ local, remote }) => [local, remote]));
  return { name, using: { manual_configuration: { remote_table: nameOf(remote), column_mapping } }, comment: MARK };
}
