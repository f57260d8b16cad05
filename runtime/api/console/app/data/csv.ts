import { type Json, type JsonObject, plainText } from "../../../exact-json.js";
import { cellOf } from "./selection.js";

const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
/** Spreadsheets skip leading space, and some read the full-width signs as the plain ones. */
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;

/** RFC 4180, after a byte order mark, without which Excel does not read UTF-8. */
export function toCsv(columns: readonly string[], rows: readonly JsonObject[]): string {
  const records = [columns, ...rows.map((row) => columns.map((column) => cellOf(row, column)))];
  return `\ufeff${records.map((record) => `${record.map(csvField).join(",")}\r\n`).join("")}`;
}

/** Null is nothing, and the empty string is `""`. An apostrophe keeps a formula text. */
function csvField(value: Json): string {
  if (value === null) return "";
  const text = plainText(value);
  const safe = FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text;
  return safe === "" || /[",;\s]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
