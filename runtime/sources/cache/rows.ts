import type { Item } from "../../model/item.js";
import { type Column, decodeColumn, encodeColumn } from "./columns.js";

/** An item without its subscription. `id` is its address's place in the roster, if it belongs to one address. */
export type Row = Omit<Item, "subscription"> & { readonly id: number };

const FIELDS = ["blockNumber", "timestamp", "transactionIndex", "index", "payload"] as const;

/** Throws `Unstorable`. */
export function encodeRows<T extends Omit<Row, "id">>(items: readonly T[], idOf: (item: T) => number): string {
  const fields = FIELDS.map((field) => encodeColumn(items.map((item) => item[field])));
  const column: Column = [
    "objects",
    items.length,
    [...FIELDS, "id"],
    [...fields, encodeColumn(items.map(idOf))],
    false,
  ];
  return JSON.stringify(column);
}

export function joinParts(parts: readonly string[]): string {
  return `[${parts.join()}]`;
}

/** Takes what `joinParts` gave. */
export function decodeRows(body: string): Row[] {
  const parts = (JSON.parse(body) as Column[]).map((column) => decodeColumn(column) as Row[]);
  return parts.length > 1 ? parts.flat() : (parts[0] ?? []);
}
