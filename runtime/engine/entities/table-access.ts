import type { Id, PageQuery, Row, RowQuery } from "../../model/row.js";
import { type EntityAccess, NOT_LOADED } from "../handler.js";
import type { Journal } from "./journal.js";
import type { Loader, StoredRows } from "./loader.js";
import { filterMatcher, normalizeSorted, rowOrder } from "./page-query.js";
import { matcher, normalizeQuery } from "./row-query.js";
import type { Known } from "./slot.js";
import type { TableCache } from "./table-cache.js";

/** A read answers for the moment of the call, whether or not it has to wait, so that no result depends on the cache. */
export class TableAccess implements EntityAccess {
  readonly #table: TableCache;
  readonly #loader: Loader;
  readonly #journal: Journal;
  readonly #isPreload: boolean;

  /** In the preload pass, writes are dropped. */
  constructor(table: TableCache, loader: Loader, journal: Journal, isPreload: boolean) {
    this.#table = table;
    this.#loader = loader;
    this.#journal = journal;
    this.#isPreload = isPreload;
  }

  peek(id: Id): Known {
    const row = this.#revealed().read(this.#table.codec.normalizeId(id));
    return typeof row === "object" ? this.#table.codec.copy(row) : row;
  }

  get(id: Id): Promise<Row | undefined> {
    const known = this.peek(id);
    if (known !== NOT_LOADED) return Promise.resolve(known);
    const key = this.#table.codec.normalizeId(id);
    return this.#loader.byId(this.#table, key).then((rows) => {
      const row = rows.get(key);
      return row && this.#table.codec.copy(row);
    });
  }

  async find(asked: RowQuery): Promise<Row[]> {
    const { codec } = this.#revealed();
    const query = normalizeQuery(codec, asked);
    const mark = this.#journal.length;
    const stored = this.#table.covers(query) ? undefined : await this.#loader.byQuery(this.#table, query);
    const current = this.#table.match(query);
    const rows = stored === undefined ? current : this.#asOf(mark, current, matcher(codec, query), stored);
    return rows.sort((a, b) => codec.id.compare?.(a.id, b.id) ?? 0).map((row) => codec.copy(row));
  }

  /** Unwritten changes can take rows out of what the store gave. It is then asked for twice as many. */
  async findPage({ offset, limit, ...asked }: PageQuery): Promise<Row[]> {
    const table = this.#revealed();
    const query = normalizeSorted(table.codec, asked);
    const [mark, end, order] = [this.#journal.length, offset + limit, rowOrder(table.codec, query)];
    if (limit === 0) return [];
    for (let stored: StoredRows = new Map(); ;) {
      const reach = table.reachOf(query);
      if (reach !== undefined) {
        const { last } = reach;
        const known = this.#asOf(mark, table.filter(query), filterMatcher(table.codec, query), stored);
        const rows = last === undefined ? known : known.filter((row) => order(row, last) <= 0);
        if (last === undefined || rows.length >= end) {
          return rows
            .sort(order)
            .slice(offset, end)
            .map((row) => table.codec.copy(row));
        }
      }
      const more = await this.#loader.byPage(table, { ...query, count: Math.max(end, 2 * (reach?.count ?? 0)) });
      stored = stored.size === 0 ? more : new Map([...stored, ...more]);
    }
  }

  set(input: unknown): void {
    if (this.#isPreload) return;
    const row = this.#table.codec.normalize(input);
    if (this.#table.isBlind && this.#journal.sequence === undefined) return this.#journal.append(this.#table, row);
    const slot = this.#revealed().slotOf(row.id);
    // The row is new, and the cache need not keep two equal strings for it.
    (row as { id: Id }).id = slot.id;
    this.#journal.write(this.#table, slot, row);
  }

  delete(id: Id): void {
    if (this.#isPreload) return;
    this.#journal.write(this.#table, this.#revealed().slotOf(this.#table.codec.normalizeId(id)), undefined);
  }

  #revealed(): TableCache {
    if (this.#table.isBlind) this.#journal.reveal(this.#table);
    return this.#table;
  }

  /** Makes the rows that match now into those that did at the mark. */
  #asOf(mark: number, current: Row[], matches: (row: Row) => boolean, stored: StoredRows): Row[] {
    const before = new Map<Id, Row | undefined>();
    for (const { table, slot, previous } of this.#isPreload ? [] : this.#journal.since(mark)) {
      if (table !== this.#table || before.has(slot.id)) continue;
      before.set(slot.id, previous === NOT_LOADED ? stored.get(slot.id) : previous);
    }
    const overwritten = [...before.values()].filter((row): row is Row => row !== undefined && matches(row));
    return current.filter((row) => !before.has(row.id)).concat(overwritten);
  }
}
