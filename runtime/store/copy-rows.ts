import { pipeline } from "node:stream/promises";
import { sql } from "kysely";
import { from as copyFrom } from "pg-copy-streams";
import type { Transaction } from "./transaction.js";

/** A column, and how to get its text from a row. */
export type ColumnReader<Row> = { readonly name: string; readonly cell: (row: Row) => string | null };

export type Target = { readonly schemaName: string; readonly table: string };

const CHUNK_BYTES = 256 * 1024;
const FIRST_BYTES = 4_000;
/** Past this, calls into native code are quicker than a loop. */
const MAX_PLAIN_LENGTH = 128;
const [TAB, NEWLINE, BACKSLASH] = [0x09, 0x0a, 0x5c];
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

/** In pieces, so that the server stores one while the next is encoded. Joining strings would leave much garbage. */
function* chunks<Row>(columns: readonly ColumnReader<Row>[], rows: readonly Row[]): Generator<Buffer> {
  for (let next = 0; next < rows.length;) {
    const chunk = new Chunk();
    while (next < rows.length && chunk.size < CHUNK_BYTES) chunk.addRow(columns, rows[next++] as Row);
    yield chunk.bytes.subarray(0, chunk.size);
  }
}

class Chunk {
  bytes = Buffer.allocUnsafe(FIRST_BYTES);
  size = 0;

  addRow<Row>(columns: readonly ColumnReader<Row>[], row: Row): void {
    for (const column of columns) {
      const cell = column.cell(row);
      if (cell === null) this.#addText("\\N");
      else if (!this.#addPlain(cell)) this.#addText(escapeCell(cell));
      this.bytes[this.size++] = TAB;
    }
    this.bytes[this.size - 1] = NEWLINE;
  }

  /** Adds nothing unless the cell is short, and ASCII with nothing to escape. */
  #addPlain(cell: string): boolean {
    const { length } = cell;
    if (length > MAX_PLAIN_LENGTH) return false;
    this.#reserve(length);
    const { bytes, size } = this;
    for (let i = 0; i < length; i++) {
      const code = cell.charCodeAt(i);
      if (code < 0x20 || code > 0x7e || code === BACKSLASH) return false;
      bytes[size + i] = code;
    }
    this.size += length;
    return true;
  }

  #addText(text: string): void {
    this.#reserve(Buffer.byteLength(text));
    this.size += this.bytes.write(text, this.size);
  }

  /** Makes room for a cell and the separator after it. */
  #reserve(length: number): void {
    if (this.size + length < this.bytes.length) return;
    const bytes = Buffer.allocUnsafe(this.size + length + CHUNK_BYTES);
    this.bytes.copy(bytes, 0, 0, this.size);
    this.bytes = bytes;
  }
}

export function escapeCell(cell: string): string {
  return cell.replace(/[\\\t\n\r]/g, (character) => ESCAPES[character] ?? character);
}
