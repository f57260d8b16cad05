import { type Json, type JsonObject, printJson } from "../../../exact-json.js";
import { toCsv } from "./csv.js";
import { keyOf, rowsIn, rowsQuery } from "./queries.js";
import type { Selection } from "./selection.js";

/** The file is built in the browser's memory. */
export const EXPORT_LIMIT = 100_000;
const BATCH_SIZE = 5_000;

export type ExportFormat = "csv" | "json";
export type ExportFile = {
  readonly name: string;
  readonly text: string;
  readonly rowCount: number;
  /** More rows match than the limit allows. */
  readonly isCut: boolean;
};

/**
 * Each batch starts after the last row of the one before, so rows that are written meanwhile shift nothing. Only an
 * empty batch ends it: a role's row limit shortens batches without saying so.
 */
export async function exportRows(
  selection: Selection,
  format: ExportFormat,
  read: (query: string) => Promise<Json>,
  onProgress: (rowCount: number) => void,
): Promise<ExportFile> {
  const found = new Map<string, JsonObject>();
  let after: JsonObject | undefined;
  do {
    const limit = Math.min(BATCH_SIZE, EXPORT_LIMIT + 1 - found.size);
    const batch = rowsIn(await read(rowsQuery(selection, { limit, after })));
    const sizeBefore = found.size;
    for (const row of batch) found.set(keyOf(selection, row), row);
    after = found.size === sizeBefore && isSameRow(after, batch.at(-1)) ? undefined : batch.at(-1);
    onProgress(Math.min(found.size, EXPORT_LIMIT));
  } while (after !== undefined && found.size <= EXPORT_LIMIT);

  const isCut = found.size > EXPORT_LIMIT;
  const rows = [...found.values()].slice(0, EXPORT_LIMIT);
  const columns = selection.table.columns.map(({ name }) => name);
  return {
    name: `${selection.table.name}${isCut ? `-first-${EXPORT_LIMIT}` : ""}.${format}`,
    text: format === "csv" ? toCsv(columns, rows) : `[${rows.map((row) => `\n  ${printJson(row)}`).join(",")}\n]\n`,
    rowCount: rows.length,
    isCut,
  };
}

/** A `real` column is printed rounded, so a row can sort after its own printed value. */
function isSameRow(a: JsonObject | undefined, b: JsonObject | undefined): boolean {
  return printJson(a ?? null) === printJson(b ?? null);
}
