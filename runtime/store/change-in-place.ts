import { sql } from "kysely";
import { SluiceError } from "../model/errors.js";
import { historyTable } from "../model/history.js";
import { readProgress } from "./chain-state.js";
import { type AddedFields, changesBetween } from "./changes.js";
import { columnType, type Layout } from "./column-types.js";
import type { Deployment } from "./deployment.js";
import { bulleted } from "./differences.js";
import { excludeReaders } from "./exclude-readers.js";
import { createAtFunction } from "./history-tables.js";
import { dropIndex, namedIndexes } from "./indexes.js";
import { takeLease } from "./lease.js";
import type { Queries, Transaction } from "./transaction.js";

/** The stored rows are not the ones that this project would give. */
export class MismatchError extends SluiceError {}

/** Refuses a project that the stored rows do not fit. */
export async function checkFit(db: Queries, stored: Deployment, wanted: Deployment): Promise<void> {
  const { rebuild } = changesBetween(stored, wanted, await readProgress(db));
  if (rebuild.length === 0) return;
  throw new MismatchError(`The stored data does not fit this project:\n${bulleted(rebuild)}`, {
    hint:
      "Nothing was changed. Undo the edit, run envio start --redeploy to build the new tables while these are served, " +
      "or run with -r to delete the stored data and index again.",
  });
}

/** Goes on with the stored rows, taking over the changes that leave them right. */
export async function changeInPlace(
  transaction: Transaction,
  schemaName: string,
  stored: Deployment,
  wanted: Deployment,
): Promise<Deployment> {
  const { db } = transaction;
  const positions = await readProgress(db);
  const { added, handlers } = changesBetween(stored, wanted, positions);
  const { numericListsAsText, floatsAsNumeric } = stored.schema;
  const schema = { ...wanted.schema, numericListsAsText, floatsAsNumeric };
  const isMixed = stored.isMixed || (handlers.length > 0 && positions.some((chain) => chain.eventsProcessed > 0));
  const deployment = { ...wanted, version: stored.version, schema, code: wanted.code ?? stored.code, isMixed };

  if (added.length > 0) await addColumns(transaction, { schemaName, schema }, deployment, added);
  const kept = new Set(namedIndexes(schema).map((index) => index.name));
  for (const index of namedIndexes(stored.schema)) if (!kept.has(index.name)) await dropIndex(db, schemaName, index);
  await db
    .updateTable("sluice_state")
    .set({ deployment: JSON.stringify(deployment) })
    .execute();
  for (const { id, endBlock = null } of deployment.chains) {
    await db
      .updateTable("sluice_chains")
      .set({ end_block: endBlock })
      .where("chain_id", "=", String(id))
      .where("end_block", "is distinct from", endBlock === null ? null : String(endBlock))
      .execute();
  }
  return deployment;
}

async function addColumns(
  transaction: Transaction,
  layout: Layout,
  { chains }: Deployment,
  added: readonly AddedFields[],
): Promise<void> {
  const { db } = transaction;
  const { schemaName, schema } = layout;
  const tablesOf = ({ entity }: AddedFields): string[] => [
    entity.table,
    ...(schema.history ? [historyTable(entity)] : []),
  ];
  const all = added.flatMap(tablesOf).map((table) => sql.id(schemaName, table));
  // A writer of other chains would go on storing undo data without the columns.
  await takeLease(transaction, schemaName);
  await excludeReaders(transaction, schemaName, all);

  for (const { entity, fields } of added) {
    const columns = fields.map((field) => sql`add ${sql.id(field.column)} ${columnType(layout, field)}`);
    for (const table of tablesOf({ entity, fields })) {
      await sql`alter table ${sql.id(schemaName, table)} ${sql.join(columns)}`.execute(db);
    }
    const chainIds = chains.map(({ id }) => id);
    if (schema.history) await createAtFunction(db, schemaName, entity, chainIds, "create or replace");

    // A reorg brings a deleted row back only from undo data that has all of its columns.
    const others = entity.fields.filter((field) => !fields.includes(field)).map(({ column }) => column);
    const nulls = JSON.stringify(Object.fromEntries(fields.map(({ column }) => [column, null])));
    await sql`update ${sql.id(schemaName, "sluice_undo")} set previous = (previous::jsonb || ${nulls}::jsonb)::json
      where split_part(entity, '/', 1) = ${entity.table} and previous::jsonb ?& ${others}::text[]`.execute(db);
  }
}
