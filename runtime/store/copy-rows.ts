import { pipeline } from "node:stream/promises";
import { sql } from "kysely";
import { from as copyFrom } from "pg-copy-streams";
import type { Transaction } from "./transaction.js";

/** A column, and how to get its text from a row. */
export type ColumnReader<Row> = { readonly name: string; readonly cell: (row: Row) => string | null };

export type Target = { readonly schemaName: string; readonly table: string };

const CHUNK_CHARACTERS = 256 * 1024;
const NEEDS_ESCAPE = /[\\\t\n\r]/;
const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" };

export async function copyRows<Row>(
  { db, client }: Transaction,
  { schemaName, table }: Target,
  columns: readonly ColumnReader<Row>[],
  rows: readonly Row[],
): Promise<void> {
  if (rows.length === 0) return;
  const names = sql.join(columns.map(({ name }) => sql.id(name)));
  const statement = sql`copy ${sql.id(schemaName, table)} (${names}) from stdin`.compile(db);
  await pipeline(chunks(columns, rows), client.query(copyFrom(statement.sql)));
}

/** In pieces, so that the server stores one while the next is encoded. */
function* chunks<Row>(columns: readonly ColumnReader<Row>[], rows: readonly Row[]): Generator<Buffer> {
  let text = "";
  for (const row of rows) {
    let separator = "";
    for (const column of columns) {
      const cell = column.cell(row);
      text += separator + (cell === null ? "\\N" : NEEDS_ESCAPE.test(cell) ? escapeCell(cell) : cell);
      separator = "\t";
    }
    text += "\n";
    if (text.length >= CHUNK_CHARACTERS) {
      yield Buffer.from(text);
      text = "";
    }
  }
  if (text !== "") yield Buffer.from(text);
}

export function escapeCell(cell: string): string {
  return cell.replace(/[\\\t\n\r]/g, (character) => ESCAPES[character] ?? character);
}
