import { type RawBuilder, sql } from "kysely";
import { codeOf, SluiceError } from "../model/errors.js";
import { ownObjects } from "./create-tables.js";
import type { Deployment } from "./deployment.js";
import { effectTable, storedEffects } from "./effect-tables.js";
import { historyFunctions } from "./history-tables.js";
import { DEPENDENT_OBJECTS } from "./sql-states.js";
import type { Queries } from "./transaction.js";

function list(schemaName: string, names: readonly string[]): RawBuilder<unknown> {
  return sql.join(names.map((name) => sql.id(schemaName, name)));
}

/** Keeps the tables, and so the views and grants that users have put on them. */
export async function emptyTables(db: Queries, schemaName: string, stored: Deployment): Promise<void> {
  await sql`truncate ${list(schemaName, ownObjects(stored).tables)} restart identity`.execute(db);
  await dropEffectTables(db, schemaName);
}

export async function dropTables(db: Queries, schemaName: string, stored: Deployment): Promise<void> {
  const { tables, views, types } = ownObjects(stored);
  await dropEffectTables(db, schemaName);
  const functions = historyFunctions(
    schemaName,
    stored.schema,
    stored.chains.map(({ id }) => id),
  );
  await dropping(async () => {
    if (functions.length > 0) await sql`drop function if exists ${sql.join(functions)}`.execute(db);
    await sql`drop view if exists ${list(schemaName, views)}`.execute(db);
    await sql`drop table if exists ${list(schemaName, tables)}`.execute(db);
    if (types.length > 0) await sql`drop type if exists ${list(schemaName, types)}`.execute(db);
  });
}

/** An effect's code may have changed too. Its next use makes the table again, from the project's file. */
async function dropEffectTables(db: Queries, schemaName: string): Promise<void> {
  const tables = (await storedEffects(db, schemaName)).map(effectTable);
  if (tables.length > 0) await dropping(() => sql`drop table ${list(schemaName, tables)}`.execute(db));
}

/** Never cascades: what users have built on our tables is theirs to drop. */
async function dropping(drop: () => Promise<unknown>): Promise<void> {
  try {
    await drop();
  } catch (error) {
    if (codeOf(error) !== DEPENDENT_OBJECTS) throw error;
    const detail = String((error as { detail?: string }).detail).replaceAll("\n", "; ");
    throw new SluiceError(`Sluice's tables cannot be dropped, because ${detail}.`, {
      hint: "Drop those objects yourself, or index into another schema with ENVIO_PG_SCHEMA. Nothing was changed.",
      cause: error,
    });
  }
}
