import { createHash } from "node:crypto";
import { historyTable } from "../../model/history.js";
import type { ScalarName } from "../../model/scalars.js";
import { CHAIN_FIELD, type Entity, type Field, type Schema } from "../../model/schema.js";
import { chainIdType, type PublicTable, publicTables, type PublicType } from "../../store/public-tables.js";
import type { Column, ColumnKind, ProjectOutline, Referrer, Table } from "./project-outline.js";

export type OutlinedDeployment = { readonly schema: Schema; readonly chainIds: readonly number[] };

const SCALAR_KINDS: Record<ScalarName, ColumnKind> = {
  ID: "text",
  String: "text",
  Bytes: "text",
  Int: "int",
  Float: "decimal",
  Boolean: "boolean",
  BigInt: "bigint",
  BigDecimal: "decimal",
  Timestamp: "timestamp",
  Json: "json",
};

const PUBLIC_SCALARS: Record<PublicType, ScalarName> = {
  integer: "Int",
  bigint: "BigInt",
  real: "Float",
  numeric: "BigDecimal",
  text: "String",
  boolean: "Boolean",
  timestamptz: "Timestamp",
  jsonb: "Json",
};

export function outlineProject(
  name: string,
  { schema, chainIds }: OutlinedDeployment,
  publicRowLimit?: number,
): ProjectOutline {
  const entities = schema.entities.filter((entity) => !entity.internal);
  const { meta, chainMetadata, rawEvents } = publicTables(chainIds);
  const tables = [
    ...entities.map((entity) => ({
      ...outlineEntity(entity, entities, chainIds),
      history: schema.history ? historyTable(entity) : undefined,
    })),
    outlinePublicTable(meta, "chainId"),
    outlinePublicTable(chainMetadata, "chain_id"),
    outlinePublicTable(rawEvents, "serial"),
  ];
  const outline = { name, publicRowLimit, tables };
  return { ...outline, version: createHash("sha256").update(JSON.stringify(outline)).digest("base64url") };
}

function outlineEntity(entity: Entity, entities: readonly Entity[], chainIds: readonly number[]): Table {
  const chainKeyWith = (other: Entity | undefined): string | undefined =>
    entity.chainColumn !== undefined && other?.chainColumn !== undefined ? CHAIN_FIELD : undefined;
  const referrers = entities.flatMap((other) =>
    other.fields
      .filter((field) => targetOf(other, field, entities) === entity)
      .map((field): Referrer => ({
        table: other.table,
        column: field.name,
        field: listedAs(entity, other, field),
        chainKey: chainKeyWith(other),
      })),
  );
  const columns = entity.fields.map((field): Column => ({
    name: field.name,
    description: field.description,
    ...(field.type.kind === "enum"
      ? { kind: "enum", typeName: field.type.enum.name, values: field.type.enum.values }
      : { kind: SCALAR_KINDS[field.type.scalar], typeName: field.type.scalar }),
    list: field.list,
    nullable: field.nullable,
    target: targetOf(entity, field, entities)?.table,
    chainKey: chainKeyWith(targetOf(entity, field, entities)),
  }));
  const chainKey = chainKeyWith(entity);
  if (chainKey !== undefined)
    columns.push(outlinePublicColumn({ name: chainKey, type: chainIdType(chainIds), nullable: false }));
  return {
    name: entity.table,
    description: entity.description,
    group: "entity",
    key: "id",
    chainKey,
    columns,
    referrers,
  };
}

/** A plain id-typed field is a link too, if a `@derivedFrom` reads it as one. */
function targetOf(owner: Entity, field: Field, entities: readonly Entity[]): Entity | undefined {
  if (field.list) return undefined;
  return entities.find((entity) =>
    field.relation === undefined ? listedAs(entity, owner, field) !== undefined : entity.name === field.relation.entity,
  );
}

function listedAs(entity: Entity, owner: Entity, field: Field): string | undefined {
  return entity.derived.find((derived) => derived.entity === owner.name && derived.field === field.name)?.name;
}

function outlinePublicColumn({ name, type, nullable }: PublicTable["columns"][number]): Column {
  const typeName = PUBLIC_SCALARS[type];
  return { name, kind: SCALAR_KINDS[typeName], typeName, list: false, nullable };
}

function outlinePublicTable(table: PublicTable, key: string): Table {
  const columns = table.columns.map(outlinePublicColumn);
  return { name: table.name, group: "indexer", key, columns, referrers: [] };
}
