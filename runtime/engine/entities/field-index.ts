import { encodeCell, type FieldCodec } from "../../model/row-codec.js";
import type { Condition } from "../../model/row.js";
import { NOT_LOADED } from "../handler.js";
import type { Known, Slot } from "./slot.js";

type Bucket = { readonly value: unknown; readonly slots: Set<Slot> };

/** The cached rows of one table, by the value of one field. */
export class FieldIndex {
  readonly #field: FieldCodec;
  readonly #buckets = new Map<string | null, Bucket>();
  /** The buckets of all values but null, in order. Kept only once a range has been asked for. */
  #sorted: Bucket[] | undefined;

  constructor(field: FieldCodec, slots: Iterable<Slot>) {
    this.#field = field;
    for (const slot of slots) this.move(slot, undefined, slot.row);
  }

  move(slot: Slot, from: Known, to: Known): void {
    const [fromKey, toKey] = [this.#keyOf(from), this.#keyOf(to)];
    if (fromKey === toKey) return;
    if (fromKey !== undefined) this.#remove(fromKey, slot);
    if (toKey !== undefined && typeof to === "object") this.#add(toKey, to[this.#field.property], slot);
  }

  /** At least the slots that meet the condition. */
  candidates({ operator, value }: Condition): Slot[] {
    if (operator === "eq") {
      return [...(this.#buckets.get(value === undefined ? null : this.#field.encode(value))?.slots ?? [])];
    }
    this.#sorted ??= [...this.#buckets.values()]
      .filter((bucket) => bucket.value !== undefined)
      .sort((a, b) => this.#compare(a.value, b.value));
    const place = this.#placeOf(this.#sorted, value);
    const isUpward = operator === "gt" || operator === "gte";
    return (isUpward ? this.#sorted.slice(place) : this.#sorted.slice(0, place + 1)).flatMap(({ slots }) => [...slots]);
  }

  #keyOf(row: Known): string | null | undefined {
    return row === undefined || row === NOT_LOADED ? undefined : encodeCell(this.#field, row);
  }

  #add(key: string | null, value: unknown, slot: Slot): void {
    let bucket = this.#buckets.get(key);
    if (bucket === undefined) {
      this.#buckets.set(key, (bucket = { value, slots: new Set() }));
      if (key !== null) this.#sorted?.splice(this.#placeOf(this.#sorted, value), 0, bucket);
    }
    bucket.slots.add(slot);
  }

  #remove(key: string | null, slot: Slot): void {
    const bucket = this.#buckets.get(key);
    if (!bucket?.slots.delete(slot) || bucket.slots.size > 0) return;
    this.#buckets.delete(key);
    if (key !== null) this.#sorted?.splice(this.#placeOf(this.#sorted, bucket.value), 1);
  }

  /** The position of the first bucket whose value is not below this one. */
  #placeOf(sorted: readonly Bucket[], value: unknown): number {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#compare(sorted[middle]?.value, value) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #compare(a: unknown, b: unknown): number {
    return this.#field.compare?.(a, b) ?? 0;
  }
}
