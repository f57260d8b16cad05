import type { Cells, RowCodec } from "../../model/row-codec.js";
import type { FirstRows, Id, Row, RowQuery, SortedQuery } from "../../model/row.js";
import type { EntityChanges } from "../../store/store.js";
import { NOT_LOADED } from "../handler.js";
import { FieldIndex } from "./field-index.js";
import type { PackedRows } from "./packed-rows.js";
import { filterMatcher, rowOrder, sortedKey } from "./page-query.js";
import { matcher, queryKey } from "./row-query.js";
import type { Known, Slot } from "./slot.js";

/** The store's first `count` rows of a sorted query are here, and so is every match up to `last`, or all without it. */
export type Reach = { readonly count: number; readonly last: Row | undefined };

/**
 * What is known of one table. A written row stays here until its commit is through, so for any id that is not here,
 * the store's answer is current.
 */
export class TableCache {
  readonly entity: number;
  /** Set where this is one chain's part of the table. */
  readonly chainId: number | undefined;
  readonly codec: RowCodec;
  /** The number of the batch in progress. */
  batch = 0;
  /**
   * So far rows have only been set, in final blocks, as a backfill does to a table of events. They are then kept in
   * plain lists, which cost far less than a map by id. `reveal` must come before any other use.
   */
  isBlind: boolean;
  /** Handlers look for rows by their fields, which they cannot do among packed rows. */
  isQueried = false;

  readonly #slots = new Map<Id, Slot>();
  readonly #indexes = new Map<string, FieldIndex>();
  /** Queries all of whose rows are here. */
  readonly #loadedQueries = new Set<string>();
  readonly #reaches = new Map<string, Reach>();
  /** Where evicted rows go. A row is there or in a slot, never in both. */
  readonly #packed: PackedRows | undefined;
  /** No row has left, unless to be packed. */
  #hasKeptAll: boolean;
  #isRead = false;
  #nextCommit = 1;
  #lastCommitted = 0;
  #written: Slot[] = [];
  #committing: Slot[] = [];
  #appended: Row[] = [];
  #committingAppended: Row[] = [];

  constructor(entity: number, codec: RowCodec, isEmpty: boolean, chainId?: number, packed?: PackedRows) {
    this.chainId = chainId;
    this.entity = entity;
    this.codec = codec;
    this.isBlind = !codec.entity.shared;
    this.#packed = codec.entity.shared ? undefined : packed;
    this.#hasKeptAll = isEmpty && !codec.entity.shared;
  }

  /** An id that is not here has no row. */
  get #hasAllIds(): boolean {
    return this.#hasKeptAll && this.#packed?.hasLost !== true;
  }

  /** Every row is in a slot, where queries find it. */
  get #isWhole(): boolean {
    return this.#hasAllIds && (this.#packed?.size ?? 0) === 0;
  }

  /** Handlers read this table, and may have to wait for the store. */
  get canMiss(): boolean {
    return this.#isRead && !(this.isQueried ? this.#isWhole : this.#hasAllIds);
  }

  get hasBlindRows(): boolean {
    return this.#appended.length + this.#committingAppended.length > 0;
  }

  get unwrittenRows(): number {
    return this.#written.length + this.#appended.length;
  }

  /** About how many rows could be dropped. A remembered query counts as one, since it may have found none. */
  get spareRows(): number {
    const queries = this.#loadedQueries.size + this.#reaches.size;
    return queries + Math.max(0, this.#slots.size - this.#written.length - this.#committing.length);
  }

  read(id: Id): Known {
    this.#isRead = true;
    const slot = this.#slots.get(id) ?? this.#unpack(id);
    if (slot === undefined) return this.#hasAllIds ? undefined : NOT_LOADED;
    slot.usedIn = this.batch;
    return slot.row;
  }

  covers(query: RowQuery): boolean {
    this.#isRead = this.isQueried = true;
    return this.#isWhole || this.#loadedQueries.has(queryKey(this.codec, query));
  }

  /** The rows here that match, in no order. */
  match(query: RowQuery): Row[] {
    const lead = query.find(({ operator }) => operator === "eq") ?? query[0];
    if (lead === undefined) return [];
    let index = this.#indexes.get(lead.property);
    if (index === undefined) {
      this.#indexes.set(lead.property, (index = new FieldIndex(this.codec.field(lead.property), this.#slots.values())));
    }
    const matches = matcher(this.codec, query);
    const rows: Row[] = [];
    for (const slot of index.candidates(lead)) {
      if (typeof slot.row !== "object" || !matches(slot.row)) continue;
      slot.usedIn = this.batch;
      rows.push(slot.row);
    }
    return rows;
  }

  /** Undefined if the store has not been asked. */
  reachOf(query: SortedQuery): Reach | undefined {
    this.#isRead = this.isQueried = true;
    return this.#isWhole ? { count: Infinity, last: undefined } : this.#reaches.get(sortedKey(this.codec, query));
  }

  /** The rows here that pass the filters, in no order. */
  filter(query: SortedQuery): Row[] {
    const lead = query.filters.find(({ negated }) => !negated);
    const candidates =
      lead === undefined
        ? Array.from(this.#slots.values(), ({ row }) => row).filter((row) => typeof row === "object")
        : new Set(lead.values.flatMap((value) => this.match([{ property: lead.property, operator: "eq", value }])));
    return [...candidates].filter(filterMatcher(this.codec, query));
  }

  /** Comes after `fill` with the same rows. */
  notePage(page: FirstRows, rows: readonly Row[]): void {
    const last = rows.length < page.count ? undefined : rows.toSorted(rowOrder(this.codec, page)).at(-1);
    this.#reaches.set(sortedKey(this.codec, page), { count: page.count, last });
  }

  /** Takes in the store's answer to these ids and queries. What is here already is newer. */
  fill(ids: Iterable<Id>, queries: Iterable<string>, rows: ReadonlyMap<Id, Row>): void {
    for (const id of [...ids, ...rows.keys()]) {
      const slot = this.slotOf(id);
      if (slot.row !== NOT_LOADED) continue;
      const row = rows.get(id);
      this.#replace(slot, row);
      slot.isStored = row !== undefined;
      if (this.codec.entity.shared) slot.loaded = row;
    }
    for (const key of queries) this.#loadedQueries.add(key);
  }

  slotOf(id: Id): Slot {
    const slot = this.#slots.get(id) ?? this.#unpack(id) ?? this.#add(id, this.#hasAllIds ? undefined : NOT_LOADED);
    slot.usedIn = this.batch;
    return slot;
  }

  write(slot: Slot, row: Known): void {
    this.#replace(slot, row);
    if (slot.writtenIn === this.#nextCommit) return;
    slot.writtenIn = this.#nextCommit;
    this.#written.push(slot);
  }

  append(row: Row): void {
    this.#appended.push(row);
  }

  reveal(): void {
    this.isBlind = false;
    for (const row of this.#committingAppended) {
      const slot = Object.assign(this.slotOf(row.id), { row, isStored: true, writtenIn: this.#nextCommit - 1 });
      this.#committing.push(slot);
    }
    for (const row of this.#appended) this.write(this.slotOf(row.id), row);
    [this.#committingAppended, this.#appended] = [[], []];
  }

  /** The writes since the last commit, which must be through. They stay here until `committed`. */
  takeChanges(): EntityChanges {
    const changes = { inserts: [...this.#appended], updates: [] as Row[], patches: [] as Cells[], deletes: [] as Id[] };
    for (const slot of this.#written) {
      const { row, loaded } = slot;
      if (row === NOT_LOADED) continue;
      if (row === undefined) changes.deletes.push(slot.id);
      else if (loaded !== undefined) changes.patches.push(this.codec.cells(row, loaded));
      else (slot.isStored ? changes.updates : changes.inserts).push(row);
      slot.isStored = row !== undefined;
    }
    [this.#committing, this.#written] = [this.#written, []];
    [this.#committingAppended, this.#appended] = [this.#appended, []];
    this.#nextCommit++;
    return { entity: this.entity, chainId: this.chainId, ...changes };
  }

  /** Call between batches. Rows that no handler reads go at once, as do those that other programs may change. */
  committed(): void {
    this.#lastCommitted = this.#nextCommit - 1;
    if (!this.#isRead) for (const slot of this.#committing) this.#drop(slot);
    if (this.#committingAppended.length > 0) this.#hasKeptAll = false;
    [this.#committing, this.#committingAppended] = [[], []];
    if (this.codec.entity.shared) this.evict(Infinity);
  }

  /** For each row that could be dropped, the last batch that used it. */
  *lastUses(): Generator<number> {
    for (const slot of this.#slots.values()) if (slot.writtenIn <= this.#lastCommitted) yield slot.usedIn;
  }

  /** Call between batches. Packs or drops the committed rows that no later batch has used. */
  evict(lastBatch: number): void {
    this.#forget(lastBatch, this.#isRead ? this.#packed : undefined);
  }

  /** The table has changed under us. Nothing may be waiting to be committed, and the packed rows must go too. */
  invalidate(): void {
    this.#forget(Infinity, undefined);
    this.#hasKeptAll = false;
  }

  #add(id: Id, row: Known): Slot {
    const slot: Slot = { id, row, isStored: false, loaded: undefined, writtenIn: 0, usedIn: 0 };
    this.#slots.set(id, slot);
    return slot;
  }

  #unpack(id: Id): Slot | undefined {
    const row = this.#packed?.take(id);
    if (row === undefined) return undefined;
    const slot = this.#add(row.id, undefined);
    this.#replace(slot, row);
    slot.isStored = true;
    return slot;
  }

  #forget(lastBatch: number, packed: PackedRows | undefined): void {
    this.#indexes.clear();
    this.#loadedQueries.clear();
    this.#reaches.clear();
    for (const slot of this.#slots.values()) if (slot.usedIn <= lastBatch) this.#drop(slot, packed);
  }

  #drop(slot: Slot, packed?: PackedRows): void {
    if (slot.writtenIn > this.#lastCommitted) return;
    this.#slots.delete(slot.id);
    if (packed !== undefined && typeof slot.row === "object") packed.put(slot.row);
    else if (slot.row !== undefined) this.#hasKeptAll = false;
  }

  #replace(slot: Slot, row: Known): void {
    if (this.#indexes.size > 0) for (const index of this.#indexes.values()) index.move(slot, slot.row, row);
    slot.row = row;
  }
}
