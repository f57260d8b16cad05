import { atFunction, historyTable } from "../../model/history.js";
import type { Catalog, Table } from "../catalog.js";
import {
  DEFAULT_SOURCE,
  type FunctionEntry,
  MARK,
  type Metadata,
  type PermissionEntry,
  type RelationshipEntry,
  type Source,
  type TableEntry,
  defaultSource,
  functionEntries,
  tableEntries,
  withFunctions,
  withoutEmpty,
} from "./metadata.js";

export type Merged = {
  readonly metadata: Metadata;
  readonly changed: boolean;
  /** The source that holds our tables. */
  readonly source: string;
  /** Where the user's metadata and ours got in each other's way. */
  readonly warnings: readonly string[];
};

/** Brings our part of Hasura's metadata in line with the catalog. Where the user's part differs, theirs wins. */
export function mergeMetadata(current: Metadata, catalog: Catalog, schemaName: string): Merged {
  const warnings: string[] = [];
  const existing = chooseSource(current.sources, schemaName);
  const source = existing ?? defaultSource([]);
  const tableFor = (entry: TableEntry): Table | undefined =>
    catalog.tables.find(({ schema, name }) => entry.table.schema === schema && entry.table.name === name);

  const kept = source.tables.filter((entry) => {
    if (tableFor(entry) || entry.table.schema !== schemaName || !isMarked(entry)) return true;
    if (hasAdditions(entry)) {
      warnings.push(`${entry.table.name} has left the API, and with it what was added to it in Hasura.`);
    }
    return false;
  });

  // Tracking a second table under one name would take both out of the API.
  const neighbours = current.sources.filter((other) => other !== source && isPostgres(other) && !other.customization);
  const others = [...kept.filter((entry) => !tableFor(entry)), ...neighbours.flatMap(({ tables }) => tables)];
  const tables = catalog.tables.filter(({ apiName }) => {
    const rival = others.find((entry) => apiNameOf(entry) === apiName)?.table;
    if (rival === undefined) return true;
    warnings.push(`${apiName} is left out of Hasura, which has that name for ${rival.schema}.${rival.name}.`);
    return false;
  });

  const merged = [...kept];
  tableEntries({ tables }).forEach((ours, index) => {
    const table = tables[index];
    const at = merged.findIndex((entry) => tableFor(entry) === table);
    const theirs = merged[at];
    if (table === undefined || theirs === undefined) merged.push(ours);
    else merged[at] = mergeTable(theirs, ours, table, warnings);
  });

  const functions = mergeFunctions(source, functionEntries({ tables }), schemaName);
  const updated = withFunctions({ ...source, tables: merged }, functions);
  const sources = existing
    ? current.sources.map((one) => (one === existing ? updated : one))
    : [...current.sources, updated];
  const changed = essence(merged) !== essence(source.tables) || essence(functions) !== essence(source.functions);
  return { metadata: { ...current, sources }, changed, source: source.name, warnings };
}

/** A comment would replace a function's description in the API, so ours are known by their table of history. */
function mergeFunctions(
  { tables, functions = [] }: Source,
  ours: FunctionEntry[],
  schemaName: string,
): FunctionEntry[] {
  const marked = tables.filter((entry) => entry.table.schema === schemaName && isMarked(entry));
  const names = marked.map(({ table }) => table.name);
  const earlier = names
    .filter((table) => names.includes(historyTable({ table })))
    .map((table) => atFunction({ table }));
  const isSame = (a: FunctionEntry, b: FunctionEntry): boolean => essence(a.function) === essence(b.function);
  const kept = functions.filter(
    (entry) =>
      entry.function.schema !== schemaName ||
      !earlier.includes(entry.function.name) ||
      ours.some((one) => isSame(one, entry)),
  );
  return [...kept, ...ours.filter((one) => !kept.some((entry) => isSame(one, entry)))];
}

function chooseSource(sources: readonly Source[], schemaName: string): Source | undefined {
  const postgres = sources.filter(isPostgres);
  return (
    postgres.find(({ tables }) => tables.some((entry) => entry.table.schema === schemaName && isMarked(entry))) ??
    postgres.find(({ name }) => name === DEFAULT_SOURCE) ??
    (postgres.length === 1 ? postgres[0] : undefined)
  );
}

function isPostgres({ kind = "postgres" }: Source): boolean {
  return kind === "postgres";
}

function apiNameOf({ table: { schema, name }, configuration }: TableEntry): string {
  return configuration?.custom_name ?? (schema === "public" ? name : `${schema}_${name}`);
}

function partsOf(entry: TableEntry): (RelationshipEntry | PermissionEntry)[] {
  return [
    ...(entry.object_relationships ?? []),
    ...(entry.array_relationships ?? []),
    ...(entry.select_permissions ?? []),
  ];
}

function isMarked(entry: TableEntry): boolean {
  return partsOf(entry).some(({ comment }) => comment === MARK);
}

function hasAdditions(entry: TableEntry): boolean {
  const all = Object.values(entry).filter(Array.isArray).flat();
  return all.length > partsOf(entry).filter(({ comment }) => comment === MARK).length;
}

/** Editing a permission in the console keeps its comment, and a filter added that way must not be undone. */
function isOurPermission({ comment, permission }: PermissionEntry): boolean {
  const { limit, allow_aggregations, ...rest } = permission;
  return comment === MARK && essence(rest) === essence({ columns: "*" }) && JSON.stringify(rest.filter) === "{}";
}

function mergeTable(theirs: TableEntry, ours: TableEntry, table: Table, warnings: string[]): TableEntry {
  const own = (list: RelationshipEntry[] = []): RelationshipEntry[] => list.filter(({ comment }) => comment !== MARK);
  const objects = own(theirs.object_relationships);
  const arrays = own(theirs.array_relationships);
  const unclaimed = (list: RelationshipEntry[] = []): RelationshipEntry[] =>
    list.filter(({ name, using }) => {
      const rival = [...objects, ...arrays].find((other) => other.name === name);
      if (rival && essence(rival.using) !== essence(using)) {
        warnings.push(`Hasura's own relationship ${table.apiName}.${name} is kept in place of the schema's.`);
      }
      return rival === undefined;
    });
  const permissions = (theirs.select_permissions ?? []).filter((entry) => !isOurPermission(entry));
  const granted = (ours.select_permissions ?? []).filter(({ role }) => !permissions.some((one) => one.role === role));
  return withoutEmpty({
    ...theirs,
    configuration: mergeConfiguration(theirs, ours, table),
    object_relationships: [...unclaimed(ours.object_relationships), ...objects],
    array_relationships: [...unclaimed(ours.array_relationships), ...arrays],
    select_permissions: [...granted, ...permissions],
  });
}

/** Names follow the schema. An export repeats the columns' names under an older key, which would bring stale ones back. */
function mergeConfiguration(theirs: TableEntry, ours: TableEntry, table: Table): TableEntry["configuration"] {
  const { custom_column_names, ...configuration } = theirs.configuration ?? {};
  const columns = table.columns.flatMap(({ name }) => {
    const { custom_name, ...rest } = theirs.configuration?.column_config?.[name] ?? {};
    const column = { ...rest, ...ours.configuration?.column_config?.[name] };
    return Object.keys(column).length > 0 ? [[name, column]] : [];
  });
  return { ...configuration, ...ours.configuration, column_config: Object.fromEntries(columns) };
}

/** Equal for metadata that differs only as an export does from its input: in order, and in defaults written out. */
function essence(value: unknown): string {
  if (value === undefined || value === null || value === false) return "";
  if (typeof value !== "object") return JSON.stringify(value);
  const parts = Array.isArray(value)
    ? value.map(essence)
    : Object.entries(value).map(([key, part]) => {
        const text = key === "custom_column_names" ? "" : essence(part);
        return text && `${JSON.stringify(key)}:${text}`;
      });
  const text = parts.filter(Boolean).sort().join();
  return text && `(${text})`;
}
