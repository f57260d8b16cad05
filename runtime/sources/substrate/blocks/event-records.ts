import type { Metadata } from "../metadata/metadata.js";
import { Cursor, ScaleError } from "../scale/cursor.js";
import { readItem } from "../scale/decode.js";
import { skipValue } from "../scale/skip.js";
import type { PalletItem } from "../scale/types.js";

/** Where an event is in the value of `System.Events`. */
export type EventRecord = {
  readonly index: number;
  /** The extrinsic's index. -1 in the block's initialization, and Infinity in its finalization. */
  readonly phase: number;
  readonly item: PalletItem;
  /** Its parameters start here, and its topics follow them. */
  readonly at: number;
};

export const TOPIC_SIZE = 32;

/** Finds the events without decoding any. Throws a `ScaleError` unless they take up exactly these bytes. */
export function scanEvents(bytes: Buffer, metadata: Metadata): EventRecord[] {
  if (bytes.length === 0) return [];
  const cursor = new Cursor(bytes);
  const records: EventRecord[] = [];
  try {
    for (let index = 0, count = cursor.count(); index < count; index++) {
      const phase = readPhase(cursor);
      const item = readItem(cursor, metadata.events, "event");
      records.push({ index, phase, item, at: cursor.at });
      skipValue(cursor, item.type);
      cursor.skip(cursor.count() * TOPIC_SIZE);
    }
    cursor.end();
  } catch (cause) {
    if (!(cause instanceof ScaleError) || records.length === 0) throw cause;
    // An event of the wrong size shows only in the next one.
    const last = records.slice(-2).map(({ index, item }) => `${index} (${item.pallet}.${item.name})`);
    throw new ScaleError(`${cause.message}; the last events read were ${last.join(" and ")}`);
  }
  return records;
}

function readPhase(cursor: Cursor): number {
  const kind = cursor.byte();
  if (kind > 2) throw new ScaleError(`there is no phase ${kind}`);
  return kind === 0 ? cursor.u32() : kind === 1 ? Infinity : -1;
}
