import type { Item } from "../../model/item.js";
import type { Entity } from "../../model/schema.js";
import { isFields } from "../../model/values.js";
import { payloadOf } from "../core/subscribe.js";

const STAMPS = {
  chainId: (item: Item) => payloadOf(item).chainId,
  eventId: (item: Item) => BigInt(item.blockNumber) * 65_536n + BigInt(item.index),
};

/** Marks a row with the event that writes it. Undefined where the table has no columns for that. */
export function stamper({ fields }: Entity): ((row: unknown, item: Item) => unknown) | undefined {
  const stamps = fields.flatMap(({ property, stamp }) => (stamp ? [{ property, valueOf: STAMPS[stamp] }] : []));
  if (stamps.length === 0) return undefined;
  return (row, item) => {
    if (!isFields(row)) return row;
    const stamped = { ...row };
    for (const { property, valueOf } of stamps) stamped[property] = valueOf(item);
    return stamped;
  };
}
