import { sql } from "kysely";
import type { Database } from "./database.js";
import { effectFile, type StoredResult, writeEffectFile } from "./effect-files.js";
import { effectTable, storedEffects } from "./effect-tables.js";
import { explainFailure } from "./refusal.js";
import { queriesOn } from "./transaction.js";

const PAGE_ROWS = 5_000;

export type SavedEffect = { readonly file: string; readonly results: number };

/** Writes each stored cache to its file, in the order of the keys, so that the file changes only where results do. */
export async function saveEffects({ readPool }: Database, schemaName: string, root: string): Promise<SavedEffect[]> {
  const db = queriesOn(readPool, schemaName);
  const saved: SavedEffect[] = [];
  try {
    for (const effect of await storedEffects(db, schemaName)) {
      let results = 0;
      async function* pages(): AsyncGenerator<StoredResult> {
        for (let after: string | undefined = ""; after !== undefined;) {
          const { rows }: { rows: { id: string; json: string }[] } = await sql<{ id: string; json: string }>`
            select id, coalesce(output::text, 'null') as json from ${sql.id(schemaName, effectTable(effect))}
            where id > ${after} order by id limit ${PAGE_ROWS}`.execute(db);
          for (const { id, json } of rows) yield [id, json];
          results += rows.length;
          after = rows[PAGE_ROWS - 1]?.id;
        }
      }
      await writeEffectFile({ ...effect, root }, pages());
      saved.push({ file: effectFile({ ...effect, root }), results });
    }
  } catch (error) {
    throw explainFailure(error, "give the stored results of effects");
  }
  return saved;
}
