import { sql } from "kysely";
import type { Entity, Field, Index, Schema } from "../model/schema.js";
import type { Layout } from "./column-types.js";
import { lockDefinitions } from "./lease.js";
import { derivedName } from "./names.js";
import { LIMIT_EXCEEDED } from "./sql-states.js";
import { attempt, type Queries, type Transaction } from "./transaction.js";

export type NamedIndex = { readonly name: string; readonly entity: Entity; readonly columns: Index };

export function namedIndexes({ entities }: Schema): NamedIndex[] {
  const taken = new Set(entities.flatMap(({ table }) => [table, `${table}_pkey`]));
  return entities.flatMap((entity) =>
    entity.indexes.map((columns) => {
      const parts = [
        entity.table,
        ...columns.map(({ column, descending }) => (descending ? `${column}_desc` : column)),
      ];
      const name = derivedName(
        parts.join("_"),
        JSON.stringify([entity.table, columns.map((c) => [c.column, c.descending])]),
        taken,
      );
      taken.add(name);
      return { name, entity, columns };
    }),
  );
}

export async function existingIndexes(db: Queries, schemaName: string): Promise<Set<string>> {
  const query = sql<{ indexname: string }>`select indexname from pg_indexes where schemaname = ${schemaName}`;
  return new Set((await query.execute(db)).rows.map((row) => row.indexname));
}

export async function dropIndex(db: Queries, schemaName: string, { name }: NamedIndex): Promise<void> {
  await sql`drop index if exists ${sql.id(schemaName, name)}`.execute(db);
}

export async function createIndex(transaction: Transaction, layout: Layout, index: NamedIndex): Promise<void> {
  const columns = index.columns.map(
    ({ column, descending }) => sql`${sql.id(column)} ${descending ? sql`desc` : sql`asc`}`,
  );
  const create = sql`create index if not exists ${sql.id(index.name)}
    on ${sql.id(layout.schemaName, index.entity.table)} (${sql.join(columns)})`;
  await lockDefinitions(transaction.db, layout.schemaName);
  const fits = await attempt(transaction, LIMIT_EXCEEDED, () => create.execute(transaction.db));
  if (!fits) await makeHashIndex(transaction.db, layout, index);
}

/** A B-tree refuses values over about 2,700 bytes, and a chain can supply one. A hash index takes any. */
export async function makeHashIndex(db: Queries, { schemaName }: Layout, index: NamedIndex): Promise<void> {
  const fields = index.columns.flatMap(({ column }) => index.entity.fields.filter((field) => field.column === column));
  const { column } = fields.find(canBeLong) ?? fields[0] ?? { column: "id" };
  await dropIndex(db, schemaName, index);
  await sql`create index ${sql.id(index.name)}
    on ${sql.id(schemaName, index.entity.table)} using hash (${sql.id(column)})`.execute(db);
}

function canBeLong({ type, list }: Field): boolean {
  return list || (type.kind === "scalar" && ["ID", "String", "Bytes", "Json"].includes(type.scalar));
}
