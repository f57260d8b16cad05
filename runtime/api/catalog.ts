import { elementType } from "../model/columns.js";
import { type Environment, readInteger, readVariable } from "../model/environment.js";
import { SluiceError } from "../model/errors.js";
import { CHAIN_FIELD, type Entity, type Field, type Schema, WRITE_TIMESTAMP } from "../model/schema.js";
import { chainIdType, type PublicTable, publicTables } from "../store/public-tables.js";
import { withHistory } from "./history-catalog.js";

/** What the GraphQL API exposes. The built-in server's schema and real Hasura's metadata are both made from it. */
export type Catalog = { readonly tables: readonly Table[] };

export type Table = {
  /** The PostgreSQL schema. */
  readonly schema: string;
  readonly name: string;
  /** Its type and root field in the API. Unique in the catalog. */
  readonly apiName: string;
  readonly description?: string | undefined;
  readonly columns: readonly Column[];
  /** `Column.name`s. Empty for a view. */
  readonly primaryKey: readonly string[];
  readonly relationships: readonly Relationship[];
  /** The roles that may read it. `admin` is never listed: it reads everything, with aggregates and no limit. */
  readonly permissions: readonly Permission[];
  /** Other programs write to it too, so it changes without the indexer's commits. */
  readonly shared?: boolean | undefined;
  readonly functions?: readonly TableFunction[] | undefined;
};

/** A stable SQL function that returns rows of its table. It is in the table's schema, and its name is its root field. */
export type TableFunction = { readonly name: string; readonly parameters: readonly Column[] };

export type Column = {
  readonly name: string;
  readonly apiName: string;
  readonly description?: string | undefined;
  readonly type: ColumnType;
  readonly nullable: boolean;
};

export type ColumnType = {
  /** As PostgreSQL prints it, with no precision: `text`, `integer`, `double precision`, `timestamptz`, or an enum. */
  readonly name: string;
  /** Set for a type that is not built in. */
  readonly schema?: string | undefined;
  /** The column is an array of that type. */
  readonly array: boolean;
};

export type Relationship = {
  readonly kind: "object" | "array";
  readonly name: string;
  readonly description?: string | undefined;
  /** A `Table.apiName`. */
  readonly remoteTable: string;
  /** Pairs of `Column.name`s that must be equal. */
  readonly mapping: readonly { readonly local: string; readonly remote: string }[];
  /** A foreign key promises the remote row, so the field is never null. Entities have no foreign keys. */
  readonly required?: boolean | undefined;
};

export type Permission = {
  readonly role: string;
  /** The most rows in any list. */
  readonly limit: number | undefined;
  readonly allowAggregations: boolean;
  /** `Column.name`s. All of them if left out. */
  readonly columns?: readonly string[] | undefined;
};

/** The tables of one project in one PostgreSQL schema. */
export type Deployment = {
  readonly schemaName: string;
  readonly schema: Schema;
  readonly chainIds: readonly number[];
};

/** What the role `public` may do. */
export type PublicAccess = {
  readonly rowLimit: number | undefined;
  /** Names of the entities that it may aggregate. */
  readonly aggregates: readonly string[];
};

export const ADMIN_ROLE = "admin";
export const PUBLIC_ROLE = "public";

export function readPublicAccess(env: Environment): PublicAccess {
  const rowLimit = readInteger(env, { max: 2 ** 31 - 1 }, "ENVIO_HASURA_RESPONSE_LIMIT", "HASURA_RESPONSE_LIMIT");
  const found = readVariable(env, "ENVIO_HASURA_PUBLIC_AGGREGATE");
  if (found === undefined) return { rowLimit, aggregates: [] };
  const aggregates = parseNames(found.value);
  if (aggregates !== undefined) return { rowLimit, aggregates };
  throw new SluiceError(`${found.name} must be a list of entity names, not ${found.value}.`, {
    hint: 'Write it as ["Account","Transfer"] or as Account&Transfer.',
  });
}

function parseNames(text: string): string[] | undefined {
  let names: unknown;
  try {
    names = text.startsWith("[") ? JSON.parse(text) : text.split("&").map((name) => name.trim());
  } catch {
    return undefined;
  }
  const isName = (name: unknown): name is string => typeof name === "string" && /^\w+$/.test(name);
  return Array.isArray(names) && names.every(isName) ? names : undefined;
}

export function catalogOf(deployment: Deployment, access: PublicAccess): Catalog {
  const entities = deployment.schema.entities.filter((entity) => !entity.internal);
  const aggregates = [
    ...access.aggregates.map((name) => entities.find((entity) => entity.name === name)?.table ?? name),
    ...entities.filter((entity) => entity.publicAggregate).map(({ table }) => table),
  ];
  const exposed = (table: TableShape): Table => ({
    ...table,
    schema: deployment.schemaName,
    permissions: [{ role: PUBLIC_ROLE, limit: access.rowLimit, allowAggregations: aggregates.includes(table.apiName) }],
  });
  const tables = entities.map((entity) => exposed(entityTable(entity, entities, deployment)));
  return {
    tables: [
      ...(deployment.schema.history ? tables.flatMap((table) => withHistory(table, deployment.chainIds)) : tables),
      ...Object.values(publicTables(deployment.chainIds)).map(builtInTable).map(exposed),
    ],
  };
}

type TableShape = Omit<Table, "schema" | "permissions">;

const WRITE_TIMESTAMP_COLUMN: Column = {
  name: WRITE_TIMESTAMP,
  apiName: WRITE_TIMESTAMP,
  type: { name: "timestamp", array: false },
  nullable: true,
};

function entityTable(entity: Entity, exposed: readonly Entity[], deployment: Deployment): TableShape {
  const find = (name: string): Entity | undefined => exposed.find((other) => other.name === name);
  const objects = entity.fields.flatMap(({ relation, column, description }): Relationship[] => {
    const remote = relation && find(relation.entity);
    if (relation === undefined || remote === undefined) return [];
    const mapping = [{ local: column, remote: columnOf(remote, "id") }, ...sameChain(entity, remote)];
    return [{ kind: "object", name: relation.apiName, description, remoteTable: remote.table, mapping }];
  });
  const derivedLinks = entity.derived.flatMap(({ name, description, single, ...derived }): Relationship[] => {
    const remote = find(derived.entity);
    if (remote === undefined) return [];
    const mapping = [
      { local: columnOf(entity, "id"), remote: columnOf(remote, derived.field) },
      ...sameChain(entity, remote),
    ];
    return [{ kind: single ? "object" : "array", name, description, remoteTable: remote.table, mapping }];
  });
  const columns = entity.fields.map((field) => ({
    name: field.column,
    apiName: field.name,
    description: field.description,
    type: columnType(field, deployment),
    nullable: field.nullable,
  }));
  const chain = chainColumns(entity, deployment);
  return {
    name: entity.table,
    apiName: entity.table,
    description: entity.description,
    columns: [...columns, ...chain, ...(entity.writeTimestamp ? [WRITE_TIMESTAMP_COLUMN] : [])],
    primaryKey: [columnOf(entity, "id"), ...chain.map(({ name }) => name)],
    relationships: [...objects, ...derivedLinks],
    shared: entity.shared,
  };
}

function sameChain({ chainColumn: local }: Entity, { chainColumn: remote }: Entity): Relationship["mapping"] {
  return local === undefined || remote === undefined ? [] : [{ local, remote }];
}

function chainColumns({ chainColumn }: Entity, { chainIds }: Deployment): Column[] {
  if (chainColumn === undefined) return [];
  return [
    { name: chainColumn, apiName: CHAIN_FIELD, type: { name: chainIdType(chainIds), array: false }, nullable: false },
  ];
}

function columnOf(entity: Entity, fieldName: string): string {
  const field = entity.fields.find(({ name }) => name === fieldName);
  if (field === undefined) throw new Error(`Entity ${entity.name} has no field ${fieldName}.`);
  return field.column;
}

function columnType(field: Field, { schema, schemaName }: Deployment): ColumnType {
  const element = elementType(field, schema);
  if (element.kind === "enum") return { name: element.name, schema: schemaName, array: field.list };
  // A cast to numeric(10,2) would round the value that a filter compares with.
  return { name: element.sql.replace(/\(.*\)$/, ""), array: field.list };
}

function builtInTable({ name, primaryKey, columns }: PublicTable): TableShape {
  return {
    name,
    apiName: name,
    columns: columns.map(({ name, type, nullable }) => ({
      name,
      apiName: name,
      type: { name: type, array: false },
      nullable,
    })),
    primaryKey,
    relationships: [],
  };
}
