import type { Clock } from "../../model/clock.js";
import type { FirstRows, Id, Row, RowQuery } from "../../model/row.js";
import type { Store } from "../../store/store.js";
import { sortedKey } from "./page-query.js";
import { queryKey } from "./row-query.js";
import type { TableCache } from "./table-cache.js";

/** Rows as the store has them, whatever has been written since. */
export type StoredRows = ReadonlyMap<Id, Row>;

type Reads = Pick<Store, "load" | "loadPages">;

class Request {
  readonly ids = new Set<Id>();
  readonly queries = new Map<string, RowQuery>();
  readonly pages = new Map<string, FirstRows>();
  resolve: (rows: StoredRows) => void = () => {};
  readonly answer = new Promise<StoredRows>((resolve) => (this.resolve = resolve));
}

/** Gathers reads until every handler is waiting, then asks the store once per entity. */
export class Loader {
  readonly #store: Reads;
  readonly #clock: Clock;
  readonly #fail: (error: unknown) => void;
  #round = new Map<TableCache, Request>();
  #running: Promise<void> | undefined;

  /** After a failure no read settles: a handler that caught the error could go on to write a wrong row. */
  constructor(store: Reads, clock: Clock, fail: (error: unknown) => void) {
    this.#store = store;
    this.#clock = clock;
    this.#fail = fail;
  }

  byId(table: TableCache, id: Id): Promise<StoredRows> {
    const request = this.#requestFor(table);
    request.ids.add(id);
    return request.answer;
  }

  byQuery(table: TableCache, query: RowQuery): Promise<StoredRows> {
    const request = this.#requestFor(table);
    request.queries.set(queryKey(table.codec, query), query);
    return request.answer;
  }

  byPage(table: TableCache, page: FirstRows): Promise<StoredRows> {
    const [request, key] = [this.#requestFor(table), sortedKey(table.codec, page)];
    if (page.count > (request.pages.get(key)?.count ?? 0)) request.pages.set(key, page);
    return request.answer;
  }

  /** Waits for reads that nobody awaited, so that none outlives its batch. */
  async drain(): Promise<void> {
    await this.#running;
  }

  #requestFor(table: TableCache): Request {
    let request = this.#round.get(table);
    if (request === undefined) this.#round.set(table, (request = new Request()));
    this.#running ??= this.#run().catch(this.#fail);
    return request;
  }

  async #run(): Promise<void> {
    for (await this.#clock.turn(); this.#round.size > 0; await this.#clock.turn()) {
      const round = [...this.#round];
      this.#round = new Map();
      // All entities are answered together, so that the next round's reads are made together too.
      const answers = await Promise.all(
        round.map(async ([table, request]) => {
          const { entity, chainId } = table;
          const [ids, queries, asked] = [[...request.ids], [...request.queries.values()], [...request.pages.values()]];
          const rows = ids.length + queries.length > 0 ? await this.#store.load(entity, ids, queries, chainId) : [];
          const pages = asked.length > 0 ? await this.#store.loadPages(entity, asked, chainId) : [];
          return { table, request, pages, rows: new Map(rows.concat(pages.flat()).map((row) => [row.id, row])) };
        }),
      );
      for (const { table, request, pages, rows } of answers) {
        table.fill(request.ids, request.queries.keys(), rows);
        [...request.pages.values()].forEach((page, place) => table.notePage(page, pages[place] ?? []));
        request.resolve(rows);
      }
    }
    this.#running = undefined;
  }
}
