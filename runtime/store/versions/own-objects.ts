import { type RawBuilder, sql } from "kysely";
import { HISTORY_COLUMNS } from "../../model/history-columns.js";
import { atFunction, historyTable } from "../../model/history.js";
import { WRITE_TIMESTAMP } from "../../model/schema.js";
import { ownObjects } from "../create-tables.js";
import type { Deployment } from "../deployment.js";
import { effectTable, storedEffects } from "../effect-tables.js";
import { historyFunctions } from "../history-tables.js";
import { stateTables } from "../internal-tables.js";
import type { Queries } from "../transaction.js";

/** All that makes up a version, by names that SQL takes. Indexes and sequences go where their tables go. */
export type Objects = Readonly<Record<"table" | "view" | "type" | "function", readonly RawBuilder<unknown>[]>>;

export async function objectsOf(db: Queries, schemaName: string, deployment: Deployment): Promise<Objects> {
  const { tables, views, types } = ownObjects(deployment);
  const effects = (await storedEffects(db, schemaName)).map(effectTable);
  const qualified = (names: readonly string[]): RawBuilder<unknown>[] => names.map((name) => sql.id(schemaName, name));
  const chainIds = deployment.chains.map(({ id }) => id);
  return {
    // A heartbeat locks its own table before the leases, and so must whoever locks these.
    table: qualified([...Object.keys(stateTables).sort(), ...tables, ...effects]),
    view: qualified(views),
    type: qualified(types),
    function: historyFunctions(schemaName, deployment.schema, chainIds),
  };
}

export async function moveObjects(db: Queries, from: string, to: string, deployment: Deployment): Promise<void> {
  const statements = Object.entries(await objectsOf(db, from, deployment)).flatMap(([kind, names]) =>
    names.map((name) => sql`alter ${sql.raw(kind)} ${name} set schema ${sql.id(to)}`),
  );
  // Readers are waiting, so it is one round trip however many tables there are.
  await sql.join(statements, sql`; `).execute(db);
}

/** The names that follow from the project's schema, and for tables their columns. All others are in every version. */
export function shapeOf({ schema }: Deployment): Map<string, readonly string[]> {
  const shape = new Map<string, readonly string[]>(schema.enums.map(({ typeName }) => [typeName, []]));
  for (const entity of schema.entities) {
    const columns = [...entity.fields.map(({ column }) => column), entity.chainColumn ?? []].flat();
    shape.set(entity.table, entity.writeTimestamp ? [...columns, WRITE_TIMESTAMP] : columns);
    if (!schema.history) continue;
    shape.set(historyTable(entity), [...columns, ...HISTORY_COLUMNS.map(({ name }) => name)]);
    shape.set(atFunction(entity), []);
  }
  return shape;
}
